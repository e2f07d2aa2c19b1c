// Pictures to a standard composite signal, through a channel with treble loss and noise.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "common/composite/raster.h"
#include "common/signal/encoder/picture_sampler.h"
#include "common/signal/encoder/secam_modulator.h"

namespace scanline {

struct ChannelParams {
  double loss = 0;   // Decibels at the subcarrier. The loss goes as the square of frequency.
  double noise = 0;  // RMS, added after the loss, as a fraction of black to white.
  unsigned seed = 0;
};

class CompositeEncoder {
 public:
  CompositeEncoder(const PictureFormat& picture, System system);

  void set_channel(const ChannelParams& channel);

  // Draws frame `number` of the colour sequence, in the layout of CompositeFormat::standard().
  void encode(const std::array<FieldSource, 2>& fields, int64_t number, const Plane<uint16_t>& out,
              const Workers& workers);

 private:
  struct Scratch {
    PictureSampler::Scratch sampler;
    PlaneBuffer<float> yuv;
    PlaneBuffer<float> rows;
  };

  void add_picture(float* signal, int line, Raster::Subcarrier subcarrier, Scratch& scratch) const;
  void add_secam_picture(float* signal, int64_t number, int line, Scratch& scratch) const;
  void add_burst(float* signal, const float* gate, Raster::Subcarrier subcarrier,
                 Scratch& scratch) const;

  CompositeFormat format_;
  Raster raster_;
  PictureSampler sampler_;
  PlaneBuffer<float> waves_;  // The subcarrier's sine and cosine, and 1.
  std::optional<SecamModulator> secam_;
  std::vector<float> colour_taps_;
  std::vector<float> loss_taps_ = {1};
  ChannelParams channel_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline

#include "common/signal/encoder/encoder.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "common/base/noise.h"
#include "common/engines/taps/design.h"
#include "common/engines/taps/rows.h"

namespace scanline {
namespace {

using std::numbers::pi;

constexpr int kMargin = std::max(Raster::kMargin, SecamModulator::kMargin);

enum Wave { kSine, kCosine, kOne, kWaves };
enum Row { kSignal, kFiltered, kCarrier, kChromaU, kChromaV, kRows };

// A short windowed sinc: under 2 dB down at 1.3 MHz and over 20 dB at 3.6 MHz.
std::vector<float> colour_low_pass(double sample_rate) {
  const double cutoff = 2.1e6 / sample_rate;
  const double reach = 0.42e-6 * sample_rate;
  std::vector<float> half = {1};
  for (int k = 1; k < reach; ++k) {
    const double angle = 2 * pi * cutoff * k;
    half.push_back(std::sin(angle) / angle * (0.5 + 0.5 * std::cos(pi * k / reach)));
  }
  const float sum = 2 * std::accumulate(half.begin(), half.end(), 0.0F) - half[0];
  for (float& tap : half) tap /= sum;
  return half;
}

// H(f) = 10^(-loss / 20 (f / fsc)^2), with fsc in cycles a sample.
std::vector<float> gaussian_loss(double decibels, double subcarrier) {
  if (decibels == 0) return {1};
  const double nepers = decibels * std::numbers::ln10 / 20;
  return design_gaussian(std::sqrt(nepers / 2) / (pi * subcarrier), Raster::kMargin);
}

// out = amplitude sin(phase + the subcarrier's angle at x).
void draw_carrier(float* out, const Plane<const float>& waves, double amplitude, double phase) {
  mix_rows(out,
           {{waves.row(kSine), static_cast<float>(amplitude * std::cos(phase))},
            {waves.row(kCosine), static_cast<float>(amplitude * std::sin(phase))}},
           waves.width);
}

}  // namespace

CompositeEncoder::CompositeEncoder(const PictureFormat& picture, System system)
    : format_(CompositeFormat::standard(system)),
      raster_(system),
      sampler_(picture, format_),
      waves_(format_.width, kWaves),
      colour_taps_(colour_low_pass(format_.sample_rate())) {
  if (system == System::kSecam) secam_.emplace(format_);
  const double step = 2 * pi * format_.subcarrier_hz() / format_.sample_rate();
  for (int x = 0; x < format_.width; ++x) {
    waves_.row(kSine)[x] = std::sin(step * x);
    waves_.row(kCosine)[x] = std::cos(step * x);
    waves_.row(kOne)[x] = 1;
  }
}

void CompositeEncoder::set_channel(const ChannelParams& channel) {
  if (channel.loss != channel_.loss)
    loss_taps_ = gaussian_loss(channel.loss, format_.subcarrier_hz() / format_.sample_rate());
  channel_ = channel;
}

// Set-up + (white - black) (Y + U sin t ± V cos t), inside the blanking.
void CompositeEncoder::add_picture(float* signal, int line, Raster::Subcarrier subcarrier,
                                   Scratch& scratch) const {
  const int width = format_.width;
  float* carrier = scratch.rows.row(kCarrier);
  for (const int c : {1, 2}) {
    float* chroma = scratch.rows.row(c == 1 ? kChromaU : kChromaV);
    extend_row(scratch.yuv.row(c), width, Raster::kMargin);
    filter_row(chroma, scratch.yuv.row(c), colour_taps_, width);
    draw_carrier(carrier, waves_.view(), 1, subcarrier.phase + (c == 1 ? 0 : pi / 2));
    multiply_rows(chroma, chroma, carrier, width);
  }
  const auto span = static_cast<float>(format_.white - format_.black);
  float* video = scratch.yuv.row(0);
  mix_rows(video,
           {{video, span},
            {scratch.rows.row(kChromaU), span},
            {scratch.rows.row(kChromaV), span * subcarrier.v_sign},
            {waves_.row(kOne), static_cast<float>(format_.black - format_.blanking)}},
           width);
  multiply_rows(video, video, raster_.picture_gate(line), width);
  mix_rows(signal, {{signal, 1}, {video, 1}}, width);
}

void CompositeEncoder::add_secam_picture(float* signal, int64_t number, int line,
                                         Scratch& scratch) const {
  const int width = format_.width;
  const int64_t count = number * raster_.lines() + line;
  const float* gate = raster_.picture_gate(line);
  float* given = scratch.yuv.row(1 + SecamModulator::component(count));
  float* colour = scratch.rows.row(kChromaU);
  float* carrier = scratch.rows.row(kCarrier);
  extend_row(given, width, kMargin);
  filter_row(colour, given, colour_taps_, width);
  secam_->modulate(carrier, colour, count, gate);
  float* luma = scratch.rows.row(kChromaV);
  secam_->trap(luma, scratch.yuv.row(0));
  multiply_rows(luma, luma, gate, width);
  mix_rows(signal,
           {{signal, 1}, {luma, static_cast<float>(format_.white - format_.black)}, {carrier, 1}},
           width);
}

void CompositeEncoder::add_burst(float* signal, const float* gate, Raster::Subcarrier subcarrier,
                                 Scratch& scratch) const {
  float* burst = scratch.rows.row(kCarrier);
  draw_carrier(burst, waves_.view(), format_.nominal_burst(), raster_.burst_phase(subcarrier));
  multiply_rows(burst, burst, gate, format_.width);
  mix_rows(signal, {{signal, 1}, {burst, 1}}, format_.width);
}

void CompositeEncoder::encode(const std::array<FieldSource, 2>& fields, int64_t number,
                              const Plane<uint16_t>& out, const Workers& workers) {
  const int width = format_.width;
  const auto sigma = static_cast<float>(channel_.noise * (format_.white - format_.black));
  scratch_.fit(workers);
  workers.bands(out.height, 32, [&](int begin, int end, int slot) {
    Scratch& scratch = scratch_[slot];
    scratch.yuv.resize(width, 3, kMargin);
    scratch.rows.resize(width, kRows, kMargin);
    float* signal = scratch.rows.row(kSignal);
    float* filtered = scratch.rows.row(kFiltered);
    for (int y = begin; y < end; ++y) {
      // The filler row is drawn as the first line of the next frame.
      const int line = (y % 2 * format_.field_rows + y / 2) % raster_.lines();
      const Raster::Subcarrier subcarrier = raster_.subcarrier(number, line);
      raster_.draw_pulses(signal, line);
      if (const float* gate = raster_.burst_gate(number, line)) {
        add_burst(signal, gate, subcarrier, scratch);
      }
      if (y >= format_.first_active_row && y < format_.end_active_row) {
        sampler_.sample(fields[y % 2], y, scratch.yuv.view(), scratch.sampler);
        if (secam_) {
          add_secam_picture(signal, number, line, scratch);
        } else {
          add_picture(signal, line, subcarrier, scratch);
        }
      }
      filter_row(filtered, signal, loss_taps_, width);
      add_noise(filtered, width, sigma, {channel_.seed, number, y});
      store_row(out.row(y), filtered, width, UINT16_MAX);
    }
  });
}

}  // namespace scanline

#include "common/restore/peaking/picture_peaker.h"

#include "common/base/errors.h"
#include "common/restore/peaking/detail_meter.h"

namespace scanline {
namespace {

constexpr double kSharpBlur = 0.45;       // What a sharp picture reads, in samples.
constexpr double kNoiseCoring = 2.8;      // In standard deviations: under 1% of the noise gets by.
constexpr double kRoundingNoise = 0.35;   // What 8-bit samples have anyway, and is not cored.
constexpr double kAutomaticCoring = 0.5;  // Rounding is not sharpened.
constexpr double kAutomaticHaloLimit = 0.03;  // Too little to be seen as a line.
// Times the mean step at the edges of blocks. Most of those edges have no step, and a few a large
// one.
constexpr float kBlockCoring = 10;

// A Gaussian of variance v takes v/2 x'' from a picture, and three taps s apart give back
// P s^2/2 x''. About 2 v serves photographs best, as the blur takes most from the finer detail.
double strength_for(double blur) {
  return 2.1 * std::max(0.0, blur * blur - kSharpBlur * kSharpBlur);
}

// Wider taps lift the band in which a soft picture still has more signal than noise.
// In eighths of a sample, which the integer kernel takes exactly.
double spacing_for(double blur) {
  return std::max(1.0, std::round(8 * 1.15 * std::pow(blur, 0.8)) / 8);
}

// Raises the coring of each sample whose taps reach across the edge of a block.
void core_block_edges(const BlockSteps& steps, int code_size, PeakKernel& kernel) {
  for (int axis = 0; axis < 2; ++axis) {
    const int reach = std::min((axis == 0 ? kernel.across : kernel.down).reach(), kBlockSize / 2);
    for (int edge = 0; edge < kBlockSize; ++edge) {
      for (int place = edge - reach; place < edge + reach; ++place) {
        float& coring = kernel.block_coring[axis][(place + kBlockSize) % kBlockSize];
        coring = std::max(coring, kBlockCoring * steps[axis][edge] * code_size);
      }
    }
  }
}

// The s^2 of any taps, from their response near DC.
double squared_spacing(const TapPairs& taps) {
  double sum = 0;
  for (const TapPair& pair : taps.pairs()) sum += 2.0 * pair.even * pair.distance * pair.distance;
  return sum;
}

Detail detail_of(const Frame& frame, const Workers& workers) {
  const PictureFormat& format = frame.picture.format;
  const int plane = format.model == ColourModel::kRgb ? 1 : 0;
  const auto read = [&](int16_t* out, int x, int y, int count) {
    with_sample_type(format, [&]<class T>(T) {
      constexpr int kRowsAhead = 12;  // A tile's rows are far apart in memory, and not yet cached.
      const Plane<const T> in = frame.picture.plane<const T>(plane);
      for (const int end : {0, count - 1})
        __builtin_prefetch(in.clamped_row(y + kRowsAhead) + x + end);
      const T* row = in.row(y) + x;
      const int shift = sizeof(T) == 1 ? 0 : format.depth - 8;
      const int top = sizeof(T) == 1 ? UINT8_MAX : format.max_code();
      for (int i = 0; i < count; ++i) {
        out[i] = static_cast<int16_t>(((row[i] & top) * DetailSource::kCode) >> shift);
      }
    });
  };
  return measure_detail({format.width, format.height, frame.interlaced(), read}, workers);
}

// The mean size of (Cb, Cr) over some rows, where 1 is about that of a pure primary.
double colour_of(const Frame& frame, RgbReader& reader, PlaneBuffer<float>& rows) {
  const PictureFormat& format = frame.picture.format;
  reader.start(frame, planes_from_rgb({.kr = format.kr, .kb = format.kb}));
  rows.resize(format.width, 3);
  const int count = std::min(format.height, 32);
  double sum = 0;
  for (int i = 0; i < count; ++i) {
    reader.read((2 * i + 1) * format.height / (2 * count), {rows.row(0), rows.row(1), rows.row(2)});
    const float* cb = rows.row(1);
    const float* cr = rows.row(2);
    for (int x = 0; x < format.width; ++x) sum += std::sqrt(cb[x] * cb[x] + cr[x] * cr[x]);
  }
  return 2 * sum / count / format.width;
}

}  // namespace

void PicturePeaker::configure(const PeakParams& params) {
  if (params.control == PeakControl::kBurst || params.control == PeakControl::kVits) {
    throw SettingError("control", "burst and vits need a composite signal, and this is a picture");
  }
  params_ = params;
  if (params.coring < 0) params_.coring = kAutomaticCoring;
  if (params.halo_limit < 0) params_.halo_limit = kAutomaticHaloLimit;
  const double spacing = params.filter == PeakFilter::kFourTap ? 2 : 1;
  circuit_ = make_circuit(TapPlaces::choose(params, spacing, spacing), params.balance);
}

bool PicturePeaker::follows_detail() const {
  return params_.control == PeakControl::kAuto || params_.control == PeakControl::kDetail;
}

bool PicturePeaker::changes(const PictureFormat& format) const {
  if (params_.channel == PeakChannel::kChroma && format.model == ColourModel::kGrey) return false;
  const double most = params_.control == PeakControl::kManual ? params_.gain : params_.max_gain;
  return most > 0 || params_.filter == PeakFilter::kFourTap;
}

void PicturePeaker::forget() {
  for (SteadyReading& blur : blur_) blur.forget();
  noise_.forget();
  colour_.forget();
}

void PicturePeaker::measure(const Frame& frame, const Workers& workers) {
  if (params_.control == PeakControl::kColour) colour_.add(colour_of(frame, reader_, rows_));
  if (!follows_detail()) return;
  const Detail detail = detail_of(frame, workers);
  for (int axis = 0; axis < 2; ++axis) {
    if (const auto blur = detail.blur[axis]) blur_[axis].add(std::log1p(*blur));
  }
  noise_.add(detail.noise);
  const PictureFormat& format = frame.picture.format;
  std::array<BlockSteps, 3> found{};  // Apart from blocks_, which kernel_for() reads meanwhile.
  workers.run(params_.coring > 0 ? format.colour_planes() : 0, [&](int p, int /*slot*/) {
    if (!kernel_for(format, p).is_copy())
      found[p] = measure_blocks(frame.picture, p, frame.interlaced());
  });
  blocks_ = found;
}

PeakKernel PicturePeaker::kernel_for(const PictureFormat& format, int plane) const {
  const bool chroma = format.is_chroma(plane);
  const bool vertical = params_.direction == PeakDirection::kBoth ||
                        (params_.direction == PeakDirection::kAuto && follows_detail());
  PeakKernel kernel = circuit_;
  kernel.down = gliding_taps(1, 0);
  kernel.halo_down = 1;
  double coring = params_.coring;
  std::array gains = {params_.gain, params_.gain};
  if (params_.control == PeakControl::kColour) {
    gains.fill(params_.max_gain * std::min(1.0, colour_.value().value_or(0)));
  } else if (follows_detail()) {
    for (int axis = 0; axis < 2; ++axis) {
      const int shift = !chroma ? 0 : axis == 0 ? format.chroma_shift_x : format.chroma_shift_y;
      const double blur = std::expm1(blur_[axis].value().value_or(0)) / (1 << shift);
      TapPairs& taps = axis == 0 ? kernel.across : kernel.down;
      if (axis == 1 || (params_.tap_spacing == 0 && params_.filter == PeakFilter::kThreeTap)) {
        taps = gliding_taps(spacing_for(blur), axis == 0 ? params_.balance : 0);
        (axis == 0 ? kernel.halo_across : kernel.halo_down) = std::lround(spacing_for(blur));
      }
      const double wanted = strength_for(blur) + (axis == 0 ? squared_spacing(kernel.band) : 0);
      gains[axis] = std::min(wanted / std::max(squared_spacing(taps), 1e-6), params_.max_gain);
    }
    const double noise = noise_.value().value_or(0);
    const double excess = std::min(noise, 3 * (noise - kRoundingNoise));
    if (coring > 0) coring = std::max(coring, kNoiseCoring * excess);
    core_block_edges(blocks_[std::min(plane, format.colour_planes() - 1)], format.code_size(),
                     kernel);
  }
  kernel.gain_across = static_cast<float>(gains[0]);
  kernel.gain_down = vertical ? static_cast<float>(gains[1]) : 0;
  if (!vertical) kernel.halo_down = 0;
  kernel.coring = static_cast<float>(coring * format.code_size());
  kernel.halo = static_cast<float>(params_.halo_limit);
  return kernel;
}

// Luma alone adds the change in Y to R, G and B. Chroma alone peaks all three and takes it away.
void PicturePeaker::process_one_channel_of_rgb(const Frame& frame, const Picture& out,
                                               const Workers& workers) {
  const Picture& in = frame.picture;
  const PictureFormat& format = in.format;
  PictureFormat grey = format;
  grey.model = ColourModel::kGrey;
  grey.planes = 1;
  for (PictureBuffer& luma : luma_) luma.resize(grey);
  const bool luma_only = params_.channel == PeakChannel::kLuma;
  if (luma_only) copy_picture(in, out, workers);
  for (int p = 0; p < format.planes && !luma_only; ++p) {
    planes_.run(p < 3 ? kernel_for(format, p) : PeakKernel{}, in, out, p, frame.interlaced(),
                workers);
  }
  spare_.fit(workers);
  with_sample_type(format, [&]<class T>(T) {
    const Plane<T> before = luma_[0].view().plane<T>(0);
    const Plane<T> after = luma_[1].view().plane<T>(0);
    const auto make_luma = [&](const Picture& rgb, const Plane<T>& luma) {
      workers.run(format.height, [&](int y, int /*slot*/) {
        const auto tap = [&](int p, float k) { return Tap<T>{rgb.plane<T>(p).row(y), k}; };
        const std::array taps = {tap(0, format.kr), tap(1, 1 - format.kr - format.kb),
                                 tap(2, format.kb)};
        mix_rows(luma.row(y), taps, format.width, format.max_code());
      });
    };
    make_luma(in, before);
    if (luma_only) {
      planes_.run(kernel_for(format, 0), luma_[0].view(), luma_[1].view(), 0, frame.interlaced(),
                  workers);
    } else {
      make_luma(out, after);
    }
    const float sign = luma_only ? 1 : -1;
    workers.run(3 * format.height, [&](int index, int slot) {
      const int y = index / 3;
      spare_[slot].resize(format.width, 1);
      T* row = out.plane<T>(index % 3).row(y);
      T* old = reinterpret_cast<T*>(spare_[slot].row(0));
      std::copy_n(row, format.width, old);
      const std::array<Tap<T>, 3> taps = {{{old, 1}, {after.row(y), sign}, {before.row(y), -sign}}};
      mix_rows(row, taps, format.width, format.max_code());
    });
  });
}

double PicturePeaker::process(const Frame& frame, const Picture& out, const Workers& workers) {
  const PictureFormat& format = frame.picture.format;
  measure(frame, workers);
  if (format.model == ColourModel::kRgb && params_.channel != PeakChannel::kBoth) {
    process_one_channel_of_rgb(frame, out, workers);
  } else {
    for (int p = 0; p < format.planes; ++p) {
      const PeakChannel other = format.is_chroma(p) ? PeakChannel::kLuma : PeakChannel::kChroma;
      const bool peaked = p < 3 && params_.channel != other;
      planes_.run(peaked ? kernel_for(format, p) : PeakKernel{}, frame.picture, out, p,
                  frame.interlaced(), workers);
    }
  }
  return kernel_for(format, params_.channel == PeakChannel::kChroma ? 1 : 0).gain_across;
}

}  // namespace scanline

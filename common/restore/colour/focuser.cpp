#include "common/restore/colour/focuser.h"

#include "common/base/serial.h"
#include "common/picture/copy_plane.h"

namespace scanline::colour {
namespace {

constexpr double kQuarterSmear = 2;  // The least that 4:1:1 has lost.
constexpr float kFade = 0.8F;        // For each reading: a memory of two or three seconds.
constexpr double kMaxStep = 0.1;     // In a frame, of samples or of the amount.

// Makes the samples between those of 4:1:1, with the weights (-1 9 9 -1) / 16.
Picture widened(const Picture& in, PictureBuffer& spare, const Workers& workers) {
  PictureFormat format = in.format;
  format.chroma_shift_x = 1;
  spare.resize(format);
  Picture out = in;
  out.format = format;
  for (const int p : {1, 2}) {
    out.data[p] = spare.view().data[p];
    out.stride[p] = spare.view().stride[p];
    const Plane<const uint8_t> from = in.plane<const uint8_t>(p);
    workers.bands(from.height, 4 * kSignedBandRows, [&](int begin, int end, int /*slot*/) {
      for (int y = begin; y < end; ++y) {
        const uint8_t* row = from.row(y);
        uint8_t* made = out.bytes(p).row(y);
        const int last = from.width - 1;
        const auto write = [=](int x, int before, int next, int after) {
          made[2 * x] = row[x];
          made[2 * x + 1] =
              std::clamp((9 * (row[x] + row[next]) - row[before] - row[after] + 8) >> 4, 0, 255);
        };
        for (int x = 1; x < last - 1; ++x) write(x, x - 1, x + 1, x + 2);
        for (const int x : {0, std::max(last - 1, 0), last})
          write(x, std::max(x - 1, 0), std::min(x + 1, last), std::min(x + 2, last));
      }
    });
  }
  return out;
}

}  // namespace

Kernels kernels_for(const Fault& fault, const PictureFormat& format, bool interlaced) {
  const double across = 1 << format.chroma_shift_x;
  const double down = (interlaced ? 2 : 1) << format.chroma_shift_y;
  return {{fault.shift[0] / across, fault.shift[1] / down},
          {fault.smear[0] / across, fault.smear[1] / down}};
}

bool Focuser::look(const Frame& frame, const FocusParams& params, bool widen,
                   const Workers& workers) {
  const bool rgb = frame.picture.format.model == ColourModel::kRgb;
  const bool learnt = params.strength > 0 && params.method == Method::kLearnt;
  const bool finds_shift = params.strength > 0 && params.auto_shift;
  const bool due = turns_.due() && (learnt || finds_shift);
  working_ = frame;
  if (widen) working_.picture = widened(frame.picture, wide_, workers);
  if (due) {
    if (rgb) working_.picture = detour_.convert(frame.picture, workers);
    meter_.fade(kFade);
    meter_.add(working_);
    wanted_ = meter_.reading();
  }
  if (widen) {
    wanted_.amount = 1;
    wanted_.smear[0] = std::max(wanted_.smear[0], kQuarterSmear);
  }
  if (turns_.starting()) applied_ = wanted_;
  glide(applied_.amount, wanted_.amount, kMaxStep);
  for (const int axis : {0, 1}) {
    glide(applied_.shift[axis], wanted_.shift[axis], kMaxStep);
    glide(applied_.smear[axis], wanted_.smear[axis], kMaxStep);
  }
  if (!params.auto_shift) {
    applied_.shift = {params.shift_x, params.shift_y};
  } else if (!finds_shift) {
    applied_.shift = {};
  }
  strength_ = learnt ? params.strength * applied_.amount : 0;
  return widen || strength_ > 0 || applied_.moves();
}

void Focuser::process(const Frame& frame, const Picture& out, const Workers& workers) {
  if (frame.picture.format.model != ColourModel::kRgb) return focus(out, workers);
  if (working_.picture.format.model == ColourModel::kRgb)
    working_.picture = detour_.convert(frame.picture, workers);
  focus(detour_.result(), workers);
  detour_.convert_back(frame.picture, out, workers);
}

void Focuser::focus(const Picture& out, const Workers& workers) {
  const Picture& in = working_.picture;
  for (const int p : {0, 3}) {
    if (p < in.format.planes) copy_plane(in, out, p, workers);
  }
  const bool fields = working_.interlaced() && in.format.plane_height(1) > 1;
  scratch_.fit(workers);
  for (int parity = 0; parity < (fields ? 2 : 1); ++parity) {
    const auto rows = [&](const Picture& picture, int p) {
      return fields ? picture.bytes(p).field(parity) : picture.bytes(p);
    };
    const FocusJob job{in.format,
                       {rows(in, 0), rows(in, 1), rows(in, 2)},
                       {rows(out, 1), rows(out, 2)},
                       kernels_for(applied_, in.format, fields),
                       strength_,
                       next_serial()};
    workers.bands(job.out[0].height, kSignedBandRows, [&](int begin, int end, int slot) {
      focus_rows(job, begin, end, scratch_[slot]);
    });
  }
}

void Focuser::forget() {
  meter_.forget();
  turns_.restart();
  wanted_ = {};
}

}  // namespace scanline::colour

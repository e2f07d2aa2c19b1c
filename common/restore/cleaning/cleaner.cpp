#include "common/restore/cleaning/cleaner.h"

#include <cmath>

#include "common/restore/cleaning/sample_rows.h"

namespace scanline {
namespace {

using cleaning::kMaxRadius;
using motion::Rows;

// No sample moves by more than this many standard deviations of the noise, whatever the gates say.
constexpr double kMaxChange = 6;
// A tape's or a codec's colour noise is faint and wide, and alone it reads low. Luma shows that the
// source is worn, so colour's reading is raised towards this share of it, by at most this factor.
constexpr double kColourShare = 0.5;
constexpr double kMaxDoubt = 1.6;

// Noise below these, in 8-bit codes, is mostly a deinterlacer's or a codec's small errors. The
// nearest neighbours then do all that can be done, and colour gains nothing.
constexpr double kCleanLuma = 1;
constexpr double kCleanColour = 0.7;

void copy_rows(Plane<uint8_t> in, Plane<uint8_t> out) {
  for (int y = 0; y < in.height; ++y) std::copy_n(in.row(y), in.width, out.row(y));
}

}  // namespace

double Cleaner::clean_plane(cleaning::WindowPlane plane, Plane<uint8_t> in, Plane<uint8_t> out,
                            int depth, const Request& request, const Workers& workers) {
  cleaning::NoiseSurvey survey = surveyor_.survey(plane, aligners_, workers);
  const float judged = cleaning::judge_noise(survey);
  const double measured = std::exp2(judged);
  const double noise = request.noise > 0
                           ? request.noise
                           : std::clamp(request.expected, measured, kMaxDoubt * measured);
  const double strength = request.strength;
  const double assumed = noise * std::max(strength, 1.0);
  if (assumed < kCleanLuma && (!plane.chroma || request.luma_clean)) {
    if (plane.chroma && assumed < kCleanColour) return copy_rows(in, out), noise;
    plane.keep_within(1);
    survey.count_neighbours(plane);
  }
  const cleaning::Tuning tuning(survey, judged, static_cast<float>(std::log2(assumed)));
  merger_.merge(plane, aligners_, tuning, workers);
  const cleaning::Dose dose = {static_cast<int>(kMaxChange * assumed * cleaning::kCode),
                               static_cast<int>(std::min(strength, 1.0) * INT16_MAX)};
  const cleaning::RowFormat format = {depth > 8 ? in.width / 2 : in.width, depth};
  const cleaning::WorkPlane& centre = *plane.centre;
  finisher_.finish(centre, merger_, tuning, workers, [&](int y, const int16_t* finished) {
    if (y < in.height) write_row(in.row(y), format, centre.row(y), finished, dose, out.row(y));
  });
  return noise;
}

NoiseReading Cleaner::process(const Frames& frames, const CleanParams& params, const Picture& out,
                              const Workers& workers, const motion::StepGuesses& guesses) {
  const Frame& frame = *frames[kMaxRadius];
  const PictureFormat& format = frame.picture.format;
  const int views = frame.interlaced() ? 2 : 1;
  aligners_.fit(workers);
  NoiseReading reading;
  for (int view = 0; view < views; ++view) {
    const Rows rows = views == 1 ? Rows::kAll : view == 0 ? Rows::kEven : Rows::kOdd;
    motion::ReferenceWindow window{};
    for (size_t i = 0; i < frames.size(); ++i) {
      if (frames[i] != nullptr)
        window[i] = &pictures_.get(*frames[i], rows, frames, workers).reference;
    }
    const cleaning::MeasuredPicture& centre = pictures_.get(frame, rows, frames, workers);
    double luma = 0;
    const auto neighbours =
        tracker_.follow(window, workers, views == 1 ? guesses : motion::StepGuesses{});
    for (int p = 0; p < format.planes; ++p) {
      const Plane<uint8_t> from = rows_of(frame.picture, p, rows);
      const Plane<uint8_t> to = rows_of(out, p, rows);
      const bool chroma = format.is_chroma(p);
      const double strength = params.strength * (chroma ? params.chroma_strength : 1);
      if (p >= format.colour_planes() || strength == 0) {
        copy_rows(from, to);
        continue;
      }
      const cleaning::WindowPlane plane(centre, neighbours, p, format);
      Request request{params.noise, strength};
      if (chroma) {
        request.expected = kColourShare * luma;
        request.luma_clean = luma > 0 && luma * std::max(params.strength, 1.0) < kCleanLuma;
      }
      const double noise = clean_plane(plane, from, to, format.depth, request, workers);
      if (p == 0) luma = noise;
      const int alike = chroma ? 2 : format.model == ColourModel::kRgb ? 3 : 1;
      (chroma ? reading.chroma : reading.luma) += noise / (alike * views);
    }
  }
  return reading;
}

}  // namespace scanline

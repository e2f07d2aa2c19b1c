// The kinds of scan, for the detector, linedouble's property, the survey and the plan alike.
#pragma once

namespace scanline {

// The first six are the values of linedouble's detected-scan.
enum class ScanType {
  kUnknown,
  kProgressive,  // Each frame is a picture: progressive video, or 2:2 film.
  kTopFirst,     // Each field is an instant of its own.
  kBottomFirst,
  kFilm,        // Four pictures in five frames, by 3:2 or 2:3:3:2 pulldown.
  kShifted,     // 2:2 film one field out of step.
  kInterlaced,  // kTopFirst or kBottomFirst, whichever it is.
  kMixed,       // Of a whole stream: both film and video.
};
inline constexpr int kScanTypes = static_cast<int>(ScanType::kMixed) + 1;

}  // namespace scanline

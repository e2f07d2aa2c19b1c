// Tells from the pixels how a stream's pictures lie in its fields: progressive, interlaced in
// either order, or film in 3:2 or 2:2; and where film has video over it.
#pragma once

#include <optional>
#include <tuple>

#include "common/scan/change.h"
#include "common/scan/pulldown.h"

namespace scanline {

// The account of one frame.
struct Verdict {
  ScanType type = ScanType::kUnknown;  // Only if it is beyond doubt. Video is kInterlaced.
  bool top_first = true;               // The likelier order.
  bool order_known = false;
  bool whole = false;  // The frame's two fields are one picture.
  bool split = false;  // Beyond doubt they are not.
  // It is the frame before over again, stored in mid-motion. Its first field is then out of date.
  bool frozen = false;
  // Whether its first field is of the last picture of the frame before, and the like for its last
  // field: if top first, and if bottom first.
  std::array<bool, 2> joins_previous{};
  std::array<bool, 2> joins_next{};
};

class ScanDetector {
 public:
  // Measures the frames that it has not yet seen, and judges the current one. It knows them by
  // their serials, so a window may come twice, and in either direction of play. A window's scans
  // are the hint, but `flagged_progressive` says that they were forced on a progressive stream.
  const Verdict& judge(const FrameWindow& frames, const Workers& workers,
                       bool flagged_progressive = false);

  // Marks the tiles that would comb if a field of the window last judged were woven with its
  // partner: in the same frame if `side` is 0, or else in the one before (-1) or after (1).
  // Null if there are none.
  const Tiles<uint8_t>* combing(const FrameWindow& frames, int side, bool top_first);

  // Whether that frame's own samples show the teeth of a comb, where it moves.
  bool shows_teeth(const Picture& picture) const;

  // Whether the next frame is that frozen one yet again.
  bool stays_frozen() const;

  // Whether the field shown at `index` of that frame comes again two fields earlier (-2) or later
  // (2) while the one between has moved, or 0. Motion that turns back does so, and a frame that a
  // capture sent twice. A deinterlacer would take it for a still.
  int echo(int index, bool top_first) const;

  // The distance between that frame's last field and the next frame's first, over the distance
  // between its own two. It is 1 in video, and far less in film that is out of step.
  float step_ratio(bool top_first) const;

  void forget() {
    tracker_ = {};
    history_.forget();
    judged_ = 0;
  }

 private:
  void conclude(bool was_frozen);
  // The sums of the distances to the frame before (-1) or after (1), as they are in forward play.
  std::optional<Distances> total(int side) const;
  bool find_combing(const FrameWindow& frames, int side, bool top_first);
  void spread_combing(int column, int row);

  FieldHistory history_;
  ChangeMeter changes_;
  PulldownTracker tracker_;
  uint64_t judged_ = 0;
  Verdict verdict_;
  Tiles<float> odds_;
  Tiles<uint8_t> combing_;
  std::tuple<uint64_t, int, bool> combing_asked_;
  bool combs_ = false;
  std::vector<std::array<int, 2>> frontier_;
};

}  // namespace scanline

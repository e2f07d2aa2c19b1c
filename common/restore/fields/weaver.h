// Makes the picture of one field's instant: woven where it is film, and deinterlaced elsewhere.
#pragma once

#include "common/restore/fields/deinterlacer.h"
#include "common/scan/detector.h"

namespace scanline {

class Weaver {
 public:
  // For the field that the current frame shows at `index`.
  void process(const FrameWindow& frames, int index, const DeinterlaceParams& params,
               const Picture& out, const Workers& workers);

  // If that field has a partner and nothing would comb, weaves the two and says so.
  bool weave_if_whole(const FrameWindow& frames, int index, const Picture& out,
                      const Workers& workers);

  ScanDetector& detector() { return detector_; }
  const Flow* take_flow() { return deinterlacer_.take_flow(); }

 private:
  struct Match {
    const Picture* partner = nullptr;
    const Tiles<uint8_t>* combing = nullptr;
  };
  Match match(const FrameWindow& frames, int index, const Workers& workers);

  ScanDetector detector_;
  Deinterlacer deinterlacer_;
};

}  // namespace scanline

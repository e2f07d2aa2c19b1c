// Finds the dropouts or the dirt in a frame's views.
#pragma once

#include "common/restore/spots/model.h"
#include "common/restore/spots/scene_things.h"

namespace scanline::spots {

enum class Kind { kAuto, kTape, kFilm };

struct SpotParams {
  float strength = 1;       // Above 1, less likely spots are taken too.
  Kind kind = Kind::kAuto;  // kAuto is tape for fields, and film for whole frames.
};

// A blob is judged by those of two views either way, and each of those by two more.
inline constexpr int kViewsNeeded = 2 * kViewsAround;

struct Spots {
  const Neighbours* neighbours = nullptr;
  const Blobs* all = nullptr;
  std::vector<const Blob*> found;
  bool tape = false;
};

class SpotFinder {
 public:
  // The results last until the next call.
  void find(const FrameWindow& window, Split split, const SpotParams& params,
            const Workers& workers);

  Views& views() { return views_; }
  // For each view of the frame.
  std::span<const Spots> spots() const { return std::span(spots_).first(views_.in_current()); }

 private:
  struct Seen {
    Neighbours neighbours;
    Blobs blobs;
  };
  struct Tiles {
    std::array<dense::Tile, kFeatures> features{};
    std::array<dense::Tile, 2> logits;
  };

  const Seen& see(int index, bool tape);
  void run_model(const Model& model);
  void judge(int index, const SpotParams& params, Spots& out);

  Workers workers_;
  Views views_;
  Comparison comparison_;
  PerSlot<Tiles> tiles_;
  std::vector<RunLogits> logits_;
  BlobJoiner joiner_;
  Recent<Seen> seen_;
  std::array<Spots, 2> spots_;
};

}  // namespace scanline::spots

#include "common/restore/fields/weaver.h"

#include <algorithm>

namespace scanline {
namespace {

constexpr int kBandRows = 64;

// The rows of `parity` from `own` and the others from `partner`, but for the tiles in `except`.
void weave(const Picture& own, int parity, const Picture& partner, const Tiles<uint8_t>* except,
           const Picture& out, const Workers& workers) {
  const PictureFormat& format = out.format;
  for_plane_bands(format, kBandRows, workers, [&](int p, int begin, int end, int) {
    const Plane<uint8_t> plane = out.bytes(p);
    const int shift_x = format.is_chroma(p) ? format.chroma_shift_x : 0;
    const int shift_y = format.is_chroma(p) ? format.chroma_shift_y : 0;
    const int tile_bytes = (Tiles<uint8_t>::kWidth >> shift_x) * format.sample_bytes();
    for (int y = begin; y < end; ++y) {
      const uint8_t* from = ((y & 1) == parity ? own : partner).bytes(p).row(y);
      if (except == nullptr) {
        std::copy_n(from, plane.width, plane.row(y));
        continue;
      }
      const int row = std::min((y << shift_y) / Tiles<uint8_t>::kHeight, except->rows - 1);
      for (int x = 0; x < plane.width; x += tile_bytes) {
        if (except->at(x / tile_bytes, row) != 0) continue;
        std::copy_n(from + x, std::min(tile_bytes, plane.width - x), plane.row(y) + x);
      }
    }
  });
}

}  // namespace

Weaver::Match Weaver::match(const FrameWindow& frames, int index, const Workers& workers) {
  const Verdict& verdict = detector_.judge(frames, workers);
  const Frame& frame = *frames.current;
  const int order = frame.parity(0);
  if (frame.fields == 1) return {};
  if (verdict.whole) return {&frame.picture, detector_.combing(frames, 0, order == 0)};
  const int side = index == 0 ? -1 : 1;
  const bool joins = (index == 0 ? verdict.joins_previous : verdict.joins_next)[order];
  if (!joins || frames.at(side) == nullptr || frames.at(side)->fields == 1) return {};
  return {&frames.at(side)->picture, detector_.combing(frames, side, order == 0)};
}

bool Weaver::weave_if_whole(const FrameWindow& frames, int index, const Picture& out,
                            const Workers& workers) {
  const Match found = match(frames, index, workers);
  if (found.partner == nullptr || found.combing != nullptr) return false;
  weave(frames.current->picture, frames.current->parity(index), *found.partner, nullptr, out,
        workers);
  return true;
}

void Weaver::process(const FrameWindow& frames, int index, const DeinterlaceParams& params,
                     const Picture& out, const Workers& workers) {
  const Match found = match(frames, index, workers);
  if (found.partner == nullptr && detector_.judge(frames, workers).frozen) {
    // The motion holds at the later field. Its copies would pass for proof that nothing moves.
    FieldWindow fields(frames, frames.current->fields > 1 ? 1 : 0);
    fields.hide(-2);
    if (detector_.stays_frozen()) fields.hide(2);
    return deinterlacer_.process(fields, params, out, workers);
  }
  if (found.partner == nullptr || found.combing != nullptr) {
    FieldWindow fields(frames, index);
    const int echo =
        found.partner == nullptr ? detector_.echo(index, frames.current->parity(0) == 0) : 0;
    if (echo != 0) fields.hide(echo);
    deinterlacer_.process(fields, params, out, workers);
  }
  if (found.partner == nullptr) return;
  weave(frames.current->picture, frames.current->parity(index), *found.partner, found.combing, out,
        workers);
}

}  // namespace scanline

#include "common/measure/shots.h"

#include "common/measure/guide.h"

namespace scanline {
namespace {

using motion::Rows;
using motion::Shift;

constexpr int kBandRows = 64;

}  // namespace

Picture grey_picture(Plane<uint8_t> codes) {
  return {{ColourModel::kGrey, codes.width, codes.height, 1}, {codes.data}, {codes.stride}};
}

void Shots::open(const FrameWindow& window, const Workers& workers) {
  workers_ = workers;
  const auto alike = [&](int offset) {
    const Frame* frame = window.at(offset);
    return frame != nullptr && frame->interlaced() == window.current->interlaced();
  };
  int offset = 0;
  while (alike(offset - 1)) --offset;
  shots_.clear();
  for (; alike(offset); ++offset) {
    const Frame* frame = window.at(offset);
    const int count = frame->interlaced() ? std::min(frame->fields, 2) : 1;
    if (offset == 0) {
      before_ = static_cast<int>(shots_.size());
      in_current_ = count;
    }
    for (int field = 0; field < count; ++field) {
      const Rows own = frame->parity(field) == 0 ? Rows::kEven : Rows::kOdd;
      shots_.push_back({frame, frame->interlaced() ? own : Rows::kAll});
    }
  }
}

Shots::Kept& Shots::read(int index) {
  const Shot& shot = (*this)[index];
  Kept* spare = nullptr;
  for (const auto& kept : kept_) {
    if (kept->key == shot.key()) return *kept;
    if (std::ranges::count(shots_, kept->key, &Shot::key) == 0) spare = kept.get();
  }
  if (spare == nullptr) spare = kept_.emplace_back(std::make_unique<Kept>()).get();
  spare->key = spare->step_to = 0;
  spare->halved = false;

  const PictureFormat& format = shot.frame->picture.format;
  const Plane<uint8_t> in = shot.bytes(guide_plane(format));
  CodePlane& codes = spare->codes;
  codes.resize(format.width, shot.rows == Rows::kAll ? format.height : divide_up(format.height, 2));
  workers_.bands(codes.height(), kBandRows, [&](int begin, int end, int /*slot*/) {
    for (int y = begin; y < end; ++y) {
      read_codes(in.clamped_row(y), format, codes.row(y));
      codes.pad(y);
    }
  });
  spare->key = shot.key();
  return *spare;
}

const motion::Reference& Shots::half(int index) {
  Kept& kept = read(index);
  if (kept.halved) return kept.half;
  spare_.resize(divide_up(kept.codes.width(), 2), divide_up(kept.codes.height(), 2));
  const Plane<uint8_t> small = spare_.view();
  for (int y = 0; y < small.height; ++y) {
    halve_rows(kept.codes.row(2 * y), kept.codes.row(2 * y + 1), small.row(y), small.width);
  }
  kept.half.read(grey_picture(small), Rows::kAll, workers_, scratch_);
  kept.halved = true;
  return kept.half;
}

const ShotMotion& Shots::step(int index) {
  Kept& kept = read(index);
  const uint64_t next = (*this)[index + 1].key();
  if (kept.step_to == next) return kept.step;
  searcher_.search(half(index), half(index + 1), kept.step, workers_);
  for (int row = 0; row < kept.step.rows(); ++row) {
    Shift* nodes = kept.step.row(row);
    std::transform(nodes, nodes + kept.step.columns(), nodes, [](Shift s) { return s + s; });
  }
  kept.step_to = next;
  return kept.step;
}

void Shots::follow(int from, int to, ShotMotion& out) {
  const bool forward = to > from;
  for (int index = from; index != to; index += forward ? 1 : -1) {
    const ShotMotion& motion = step(forward ? index : index - 1);
    if (index == from) out.cover(half(from).level(0));
    for (int row = 0; row < out.rows(); ++row) {
      Shift* nodes = out.row(row);
      for (int column = 0; column < out.columns(); ++column) {
        const auto step_after = [&](Shift shift) {
          constexpr int kBits = motion::kPhaseBits + 4;
          static_assert(ShotMotion::kSpacing * motion::kPhases == 1 << kBits);
          return motion.at(column + ((shift.x + (1 << (kBits - 1))) >> kBits),
                           row + ((shift.y + (1 << (kBits - 1))) >> kBits));
        };
        // A step backwards is the one that would arrive there.
        const Shift so_far = index == from ? Shift{} : nodes[column];
        const Shift next = step_after(so_far);
        nodes[column] = forward ? so_far + next : so_far - step_after(so_far - next);
      }
    }
  }
}

int Shots::rest(int from, int to) const {
  const auto lowered = [&](int index) { return (*this)[index].rows == Rows::kOdd ? 1 : 0; };
  return (lowered(from) - lowered(to)) * motion::kPhases / 2;
}

}  // namespace scanline

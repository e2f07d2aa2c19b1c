#include "common/measure/views.h"

#include "common/measure/guide.h"
#include "common/measure/quantile.h"

namespace scanline {
namespace {

using motion::Rows;
using motion::Shift;

constexpr int kBandRows = 64;

Shift middle(Shift a, Shift b, Shift c) {
  return {middle_of_three(a.x, b.x, c.x), middle_of_three(a.y, b.y, c.y)};
}

// A fault draws the nodes on it towards whatever looks like it. Their neighbours outvote them.
void double_without_strays(const motion::MotionField& found, ViewMotion& out) {
  const int last = found.columns() - 1;
  for (int row = 0; row < found.rows(); ++row) {
    const Shift* above = found.clamped_row(row - 1);
    const Shift* level = found.clamped_row(row);
    const Shift* below = found.clamped_row(row + 1);
    Shift* nodes = out.row(row);
    Shift here = middle(above[0], level[0], below[0]);
    Shift left = here;
    for (int column = 0; column <= last; ++column) {
      const int next = std::min(column + 1, last);
      const Shift right = middle(above[next], level[next], below[next]);
      const Shift voted = middle(left, here, right);
      nodes[column] = voted + voted;
      left = here;
      here = right;
    }
  }
}

}  // namespace

void Views::open(const FrameWindow& window, Split split, const Workers& workers) {
  workers_ = workers;
  codes_.next_frame();
  references_.next_frame();
  steps_.next_frame();
  const auto whole = [&](const Frame* frame) {
    return split == Split::kAsScanned && !frame->interlaced();
  };
  const auto alike = [&](int offset) {
    return window.at(offset) != nullptr && whole(window.at(offset)) == whole(window.current);
  };
  int offset = 0;
  while (alike(offset - 1)) --offset;
  views_.clear();
  for (; alike(offset); ++offset) {
    const Frame* frame = window.at(offset);
    if (offset == 0) before_ = static_cast<int>(views_.size());
    if (whole(frame) || split == Split::kTopField) {
      views_.push_back({frame, whole(frame) ? Rows::kAll : Rows::kEven});
    } else {
      for (int field = 0; field < std::min(frame->fields, 2); ++field) {
        views_.push_back({frame, frame->parity(field) == 0 ? Rows::kEven : Rows::kOdd});
      }
    }
    if (offset == 0) in_current_ = static_cast<int>(views_.size()) - before_;
  }
}

const CodePlane& Views::codes(int index) {
  return codes_.get({key(index)}, [&](CodePlane& codes) {
    const Plane<uint8_t> in = (*this)[index].bytes(guide_plane(format()));
    codes.resize(format().width, height());
    workers_.bands(codes.height(), kBandRows, [&](int begin, int end, int /*slot*/) {
      for (int y = begin; y < end; ++y) {
        read_codes(in.clamped_row(y), format(), codes.row(y));
        codes.pad(y);
      }
    });
  });
}

Picture Views::halved(int index) {
  const CodePlane& whole = codes(index);
  spare_.resize(divide_up(whole.width(), 2), divide_up(whole.height(), 2));
  const Plane<uint8_t> small = spare_.view();
  for (int y = 0; y < small.height; ++y) {
    halve_rows(whole.row(2 * y), whole.row(2 * y + 1), small.row(y), small.width);
  }
  PictureFormat grey = {ColourModel::kGrey, small.width, small.height, 1};
  grey.full_range = black_level(format()) == 0;
  return {grey, {small.data}, {small.stride}};
}

const motion::Reference& Views::reference(int index) {
  return references_.get({key(index)}, [&](motion::Reference& reference) {
    reference.read(halved(index), Rows::kAll, workers_, scratch_);
  });
}

void Views::search_relit(int index, FunctionRef<void(const Picture&)> relight,
                         motion::MotionField& out) {
  const Picture later = halved(index + 1);
  relight(later);
  relit_.read(later, Rows::kAll, workers_, scratch_);
  searcher_.search(reference(index), relit_, out, workers_);
}

const ViewMotion& Views::step(int index) {
  return steps_.get({key(index), key(index + 1)}, [&](ViewMotion& step) {
    searcher_.search(reference(index), reference(index + 1), found_, workers_);
    step.cover(half(index));
    double_without_strays(found_, step);
  });
}

void Views::follow(int from, int to, ViewMotion& out) {
  const bool forward = to > from;
  for (int index = from; index != to; index += forward ? 1 : -1) {
    const ViewMotion& motion = step(forward ? index : index - 1);
    if (index == from) out = motion;
    if (index == from && forward) continue;
    for (int row = 0; row < out.rows(); ++row) {
      Shift* nodes = out.row(row);
      for (int column = 0; column < out.columns(); ++column) {
        const auto step_after = [&](Shift shift) {
          constexpr int kBits = motion::kPhaseBits + 4;
          static_assert(ViewMotion::kSpacing * motion::kPhases == 1 << kBits);
          return motion.at(column + ((shift.x + (1 << (kBits - 1))) >> kBits),
                           row + ((shift.y + (1 << (kBits - 1))) >> kBits));
        };
        // A step backwards is the one that would arrive there.
        const Shift so_far = index == from ? Shift{} : nodes[column];
        const Shift next = index == from ? nodes[column] : step_after(so_far);
        nodes[column] = forward ? so_far + next : so_far - step_after(so_far - next);
      }
    }
  }
}

}  // namespace scanline

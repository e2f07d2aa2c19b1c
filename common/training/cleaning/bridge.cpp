// Lets the training program see exactly what the noise reducer's gates will see.
#include "common/restore/cleaning/model.h"

namespace {

using namespace scanline;
using namespace scanline::cleaning;

void copy_strip(const int16_t* strip, const WorkPlane& like, int16_t* out) {
  for (int y = 0; y < kStrip; ++y)
    std::copy_n(strip + y * like.stride(), like.width(), out + y * like.width());
}

int16_t* copy_features(const Comparison& comparison, int16_t* out) {
  const int columns = comparison.width();
  const int rows = comparison.height();
  for (int top = 0; top < rows; top += kTileRows) {
    for (int left = 0; left < columns; left += kTileColumns) {
      Tile tiles[Comparison::kFeatures];
      comparison.features(left * kCell, top * kCell, 0, tiles);
      for (int i = 0; i < Comparison::kFeatures; ++i) {
        for (int y = 0; y < std::min(kTileRows, rows - top); ++y) {
          std::copy_n(tiles[i].cells + y * kTileColumns, std::min(kTileColumns, columns - left),
                      out + (i * rows + top + y) * columns + left);
        }
      }
    }
  }
  return out + Comparison::kFeatures * rows * columns;
}

}  // namespace

// `planes` is Y, Cb and Cr, each [before + 1 + after][row][column] in 16 bits, and each in whole
// runs and strips. For each of them come: `samples`, the centre and then the warped neighbours;
// `features`, the centre's detail and then each neighbour's mismatch; `surveys`; and the
// neighbours' `distances`.
extern "C" void scanline_clean_sources(uint8_t** planes, int width, int height, int chroma_shift,
                                       int before, int after, int16_t** samples, int16_t** features,
                                       NoiseSurvey* surveys, int* distances) {
  static std::array<MeasuredPicture, kMaxNeighbours + 1> pictures;
  static PerSlot<Aligner> aligners;
  static PerSlot<WorkPlane> strips;
  const PictureFormat format{ColourModel::kYuv, width, height, 3, 16, chroma_shift, chroma_shift};
  const Workers workers;
  motion::ReferenceWindow window{};
  for (int time = 0; time <= before + after; ++time) {
    Picture picture{format};
    for (int p = 0; p < 3; ++p) {
      picture.stride[p] = 2 * format.plane_width(p);
      picture.data[p] = planes[p] + time * picture.stride[p] * format.plane_height(p);
    }
    pictures[time].read(picture, motion::Rows::kAll, workers, strips);
    window[kMaxRadius - before + time] = &pictures[time].reference;
  }
  motion::Tracker tracker;
  const auto neighbours = tracker.follow(window, workers);
  aligners.fit(workers);
  Aligner& aligner = aligners[0];
  for (int p = 0; p < 3; ++p) {
    const WindowPlane plane(pictures[before], neighbours, p, format);
    const WorkPlane& centre = *plane.centre;
    surveys[p] = NoiseSurveyor().survey(plane, aligners, workers);
    for (int top = 0; top < centre.height(); top += kStrip) {
      aligner.align(plane, top, top + kStrip);
      for (size_t k = 0; k <= plane.count; ++k) {
        copy_strip(k == 0 ? centre.row(top) : aligner.strip(k - 1, top), centre,
                   samples[p] + (k * centre.height() + top) * centre.width());
      }
    }
    int16_t* feature = copy_features(*plane.detail, features[p]);
    for (size_t k = 0; k < plane.count; ++k) feature = copy_features(aligner.mismatch(k), feature);
    std::ranges::copy(plane.distances, distances + p * kMaxNeighbours);
  }
}

#include "common/signal/comb/decoder.h"

namespace scanline {
namespace {

constexpr int kSideColumns = 4;  // Beyond the picture, for the filters to settle in.

// The 4:3 or 16:9 area is 708x480 or 702x576 pixels of 13.5 MHz.
std::pair<int, int> pixel_aspect_of(const CompositeFormat& format) {
  auto [across, down] = format.has_625_lines()
                            ? (format.widescreen ? std::pair{865, 779} : std::pair{259, 311})
                            : (format.widescreen ? std::pair{25, 22} : std::pair{352, 413});
  const CompositeFormat standard = CompositeFormat::standard(format.system);
  if (format.sample_rate() == standard.sample_rate()) return {across, down};
  return {across * standard.width, down * format.width};
}

// From Y, U and V in luma codes. U = 0.492111 (B - Y) and V = 0.877283 (R - Y).
Matrix3 rgb_from_signal() {
  return rgb_from_planes({}) * Matrix3::of({1 / 219.0, 0, 0}, {0, 1 / (219 * 0.492111 * 1.772), 0},
                                           {0, 0, 1 / (219 * 0.877283 * 1.402)});
}

}  // namespace

DecodedRaster::DecodedRaster(const CompositeFormat& format, Crop crop)
    : left(0),
      top(0),
      width(format.width),
      height(2 * format.field_rows),
      first_row(0),
      end_row(height - 1),
      pixel_aspect(pixel_aspect_of(format)) {
  if (crop == Crop::kActive) {
    const Extent columns = padded_extent(format.active_start, format.active_end);
    width = std::min(columns.size, format.width);
    left = std::clamp(columns.start, 0, format.width - width);
    first_row = format.first_active_row;
    end_row = format.end_active_row;
    const Extent rows = padded_extent(first_row, end_row);
    height = rows.size;
    top = rows.start;
  }
  top_field_first = (top % 2 == 0) != format.second_field_first;
}

CompositeDecoder::CompositeDecoder(const CompositeFormat& format, Crop crop)
    : format_(format), crop_(crop), raster_(format, crop), black_(raster_.width) {
  area_.left = std::max(0, raster_.left - kSideColumns);
  area_.width = std::min(format.width, raster_.left + raster_.width + kSideColumns) - area_.left;
  area_.top = raster_.first_row / 2;
  area_.rows = divide_up(raster_.end_row, 2) - area_.top;
  separator_.configure(format, area_);
}

void CompositeDecoder::decode(const FrameWindow& frames, const CombParams& params,
                              const Picture& out, const Workers& workers) {
  separator_.separate(frames, params.mode, workers);
  const Matrix3 matrix =
      colour_adjustment(params.chroma_gain, params.chroma_phase) * rgb_from_signal();
  const int skip = raster_.left - area_.left;
  scratch_.fit(workers);
  workers.bands(raster_.height, kSignedBandRows, [&](int begin, int end, int slot) {
    Scratch& scratch = scratch_[slot];
    auto& [u, v] = scratch.colour;
    for (auto& plane : scratch.colour) plane.resize(area_.width, kSignedBandRows, kGatedSlack);
    scratch.luma.resize(area_.width, 1, kGatedSlack);
    const int first = std::max(raster_.top + begin, raster_.first_row);
    const int last = std::min(raster_.top + end, raster_.end_row);
    if (first < last) separator_.colour(first, last, u.view(), v.view(), scratch.separator);
    scratch.writer.start(out, true, matrix);
    for (int y = begin; y < end; ++y) {
      const int row = raster_.top + y;
      if (row < first || row >= last) {
        scratch.writer.write(y, {black_.data(), black_.data(), black_.data()});
      } else {
        separator_.luma(scratch.luma.row(0), row);
        scratch.writer.write(
            y, {scratch.luma.row(0) + skip, u.row(row - first) + skip, v.row(row - first) + skip});
      }
    }
  });
}

}  // namespace scanline

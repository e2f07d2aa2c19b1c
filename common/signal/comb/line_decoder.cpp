#include "common/signal/comb/line_decoder.h"

#include <algorithm>

namespace scanline {
namespace {

constexpr int kBandRows = 32;

// U = 0.492111 (B - Y) and V = 0.877283 (R - Y).
Matrix3 rgb_from_yuv() {
  return rgb_from_planes({}) *
         Matrix3::of({1, 0, 0}, {0, 1 / (0.492111 * 1.772), 0}, {0, 0, 1 / (0.877283 * 1.402)});
}

}  // namespace

LineDecoder::LineDecoder(const CompositeFormat& format, Crop crop)
    : format_(format), crop_(crop), raster_(format, crop), black_(raster_.width) {
  for (Field& field : fields_) {
    field.receiver = format.system == System::kSecam ? make_secam_receiver(format)
                                                     : make_off_grid_receiver(format);
    for (auto& plane : field.yuv) plane.resize(format.width, format.field_rows, kLineMargin);
  }
}

void LineDecoder::receive(const Picture& frame, int parity, bool mono) {
  Field& field = fields_[parity];
  const int shift = format_.has_625_lines() && format_.subcarrier_locked ? 2 * parity : 0;
  const auto rows_of = [&](int plane) {
    Plane<const uint16_t> rows = frame.plane<const uint16_t>(plane).field(parity);
    rows.data += shift;
    rows.width -= shift;
    return rows;
  };
  const LineField lines{rows_of(0),
                        rows_of(frame.format.planes - 1),
                        (raster_.first_row + 1 - parity) / 2,
                        (raster_.end_row + 1 - parity) / 2,
                        {field.yuv[0].view(), field.yuv[1].view(), field.yuv[2].view()}};
  const Scale levels =
      Scale{static_cast<float>(format_.white - format_.black), static_cast<float>(format_.black)}
          .inverse();
  for (int row = lines.first_row; row < lines.end_row; ++row) {
    load_row(lines.yuv[0].row(row), lines.signal.row(row), lines.signal.width, levels);
    extend_row(lines.yuv[0].row(row), lines.signal.width, kLineMargin);
  }
  field.coloured = !mono && field.receiver->receive(lines);
}

void LineDecoder::decode(const Frame& frame, const CombParams& params, const Picture& out,
                         const Workers& workers) {
  workers.run(
      2, [&](int parity, int) { receive(frame.picture, parity, params.mode == CombMode::kMono); });
  const Matrix3 matrix =
      colour_adjustment(params.chroma_gain, params.chroma_phase) * rgb_from_yuv();
  writers_.fit(workers);
  workers.bands(raster_.height, kBandRows, [&](int begin, int end, int slot) {
    writers_[slot].start(out, true, matrix);
    for (int y = begin; y < end; ++y) {
      const int row = raster_.top + y;
      RowTriple rows = {black_.data(), black_.data(), black_.data()};
      if (row >= raster_.first_row && row < raster_.end_row) {
        Field& field = fields_[row % 2];
        for (int c = 0; c < (field.coloured ? 3 : 1); ++c) {
          rows[c] = field.yuv[c].row(row / 2) + raster_.left;
        }
      }
      writers_[slot].write(y, rows);
    }
  });
}

}  // namespace scanline

#include "common/restore/scaling/resizer.h"

#include <zimg.h>

#include <array>
#include <cmath>
#include <string>

#include "common/base/errors.h"

namespace scanline::scaling {
namespace {

constexpr int kLobes = 3;
constexpr double kCubicSharpness =
    0.6;                           // Mitchell's C, with B at 0: flat to a quarter of the rate.
constexpr int kMaxBandRows = 368;  // zimg has a fixed cost for each row of a band on its side.

[[noreturn]] void fail() {
  std::array<char, 256> text{};
  zimg_get_last_error(text.data(), text.size());
  throw DataError(std::string("The picture cannot be resampled: ") + text.data());
}

zimg_image_format words(int width, int height) {
  zimg_image_format format;
  zimg_image_format_default(&format, ZIMG_API_VERSION);
  format.width = width;
  format.height = height;
  format.pixel_type = ZIMG_PIXEL_WORD;
  format.color_family = ZIMG_COLOR_GREY;
  format.depth = 16;
  return format;
}

void process(const zimg_filter_graph& graph, Plane<const uint16_t> in, Plane<uint16_t> out,
             void* work) {
  zimg_image_buffer_const from{ZIMG_API_VERSION};
  from.plane[0] = {in.data, 2 * in.stride, ZIMG_BUFFER_MAX};
  zimg_image_buffer to{ZIMG_API_VERSION};
  to.plane[0] = {out.data, 2 * out.stride, ZIMG_BUFFER_MAX};
  if (zimg_filter_graph_process(&graph, &from, &to, work, nullptr, nullptr, nullptr, nullptr) !=
      ZIMG_ERROR_SUCCESS) {
    fail();
  }
}

}  // namespace

Resizer::Graph Resizer::graph(int width, const Axis& down, Kernel kernel) {
  if (down.step == 1 && down.first == 0.5 && down.in >= down.out) return nullptr;
  zimg_graph_builder_params params;
  zimg_graph_builder_params_default(&params, ZIMG_API_VERSION);
  const bool cubic = kernel == Kernel::kCubic;
  params.resample_filter = cubic ? ZIMG_RESIZE_BICUBIC : ZIMG_RESIZE_LANCZOS;
  params.filter_param_a = cubic ? 0 : kLobes;
  params.filter_param_b = kCubicSharpness;
  zimg_image_format from = words(width, down.in);
  from.active_region = {0, down.first - down.step / 2, static_cast<double>(width),
                        down.out * down.step};
  const zimg_image_format to = words(width, down.out);
  Graph made(zimg_filter_graph_build(&from, &to, &params), zimg_filter_graph_free);
  size_t bytes = 0;
  if (!made || zimg_filter_graph_get_tmp_size(made.get(), &bytes) != ZIMG_ERROR_SUCCESS) fail();
  work_bytes_ = std::max(work_bytes_, bytes);
  return made;
}

Resizer::Resizer(const Axis& across, const Axis& down, Kernel kernel)
    : band_rows_(
          round_up(divide_up(down.out, divide_up(down.out, kMaxBandRows)), kTransposedRows)) {
  across_ = graph(band_rows_, across, kernel);
  const bool stays = down.step == 1 && down.first == 0.5;
  const double reach = stays ? 0 : kLobes * std::max(1.0, down.step) + 1;
  for (int begin = 0; begin < down.out; begin += band_rows_) {
    const int count = std::min(band_rows_, down.out - begin);
    const double top = down.first + (begin - 0.5) * down.step;
    const int first = std::clamp(static_cast<int>(top - reach), 0, down.in - 1);
    const int end = std::min(static_cast<int>(std::ceil(top + count * down.step + reach)), down.in);
    const Axis part = {end - first, count, top + down.step / 2 - first, down.step};
    bands_.push_back({graph(across.in, part, kernel), first, begin, count});
  }
}

void Resizer::run(Plane<const uint16_t> in, const Codes& out, PerSlot<Scratch>& scratch,
                  const Workers& workers) const {
  scratch.fit(workers);
  workers.run(static_cast<int>(bands_.size()), [&](int index, int slot) {
    const Band& band = bands_[index];
    Scratch& own = scratch[slot];
    grow(own.work, work_bytes_);
    Plane<const uint16_t> rows = {in.row(band.first_in), in.stride, in.width, band.rows_out};
    size_t turn = 0;
    const auto step = [&](int width, int height, const auto& make) {
      PlaneBuffer<uint16_t>& buffer = own.turns[turn ^= 1];
      buffer.resize(width, round_up(height, kTransposedRows));
      Plane<uint16_t> made = buffer.view();
      made.height = height;
      make(rows, made);
      rows = made;
    };
    const auto through = [&](const Graph& graph) {
      return [&own, raw = graph.get()](Plane<const uint16_t> from, Plane<uint16_t> to) {
        process(*raw, from, to, own.work.data());
      };
    };
    if (band.down) step(in.width, band.rows_out, through(band.down));
    if (across_) {
      step(band_rows_, in.width, transpose);
      step(band_rows_, out.width(), through(across_));
      step(out.width(), band_rows_, transpose);
      rows.height = band.rows_out;
    }
    narrow(rows, {out.bytes.from_row(band.first_out), out.depth});
  });
}

}  // namespace scanline::scaling

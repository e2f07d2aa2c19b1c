// Lets the training programs use the real meters and sources, and the tests run the real models.
#include "common/base/serial.h"
#include "common/restore/colour/focuser.h"
#include "common/restore/peaking/learnt_peaker.h"
#include "common/restore/scaling/doubler.h"

namespace {

using namespace scanline;

// Three planes of 8 bits, one after another.
Picture picture_of(uint8_t* samples, int width, int height, int shift_x, int shift_y) {
  Picture picture{
      {.width = width, .height = height, .chroma_shift_x = shift_x, .chroma_shift_y = shift_y}};
  for (int p = 0; p < 3; ++p) {
    picture.data[p] = samples;
    picture.stride[p] = picture.format.plane_width(p);
    samples += picture.stride[p] * picture.format.plane_height(p);
  }
  return picture;
}

// row(source, y) to [source][y][x].
template <class Row>
void copy_sources(int sources, int width, int height, const Row& row, int16_t* out) {
  for (int y = 0; y < height; ++y) {
    for (int source = 0; source < sources; ++source)
      std::copy_n(row(source, y), width, out + (source * height + y) * width);
  }
}

}  // namespace

// `figures` takes the shifts, the smears and the amount, unless it states a smear; `sources` is
// [plane][source][y][x]; and `made` takes the repaired picture.
extern "C" void scanline_focus(uint8_t* samples, int width, int height, int shift_x, int shift_y,
                               double* figures, int16_t* sources, uint8_t* made) {
  const Picture in = picture_of(samples, width, height, shift_x, shift_y);
  const Picture out = picture_of(made, width, height, shift_x, shift_y);
  colour::ColourMeter meter;
  for (int turn = 0; turn < 2; ++turn) meter.add({in});
  const colour::Fault given = {{figures[0], figures[1]}, {figures[2], figures[3]}, 1};
  const colour::Fault fault = figures[2] > 0 ? given : meter.reading();
  const auto& [shift, smear, amount] = fault;
  std::ranges::copy(std::array{shift[0], shift[1], smear[0], smear[1], amount}, figures);
  colour::FocusJob job{in.format,
                       {in.bytes(0), in.bytes(1), in.bytes(2)},
                       {out.bytes(1), out.bytes(2)},
                       colour::kernels_for(fault, in.format, false)};
  const int columns = job.in[1].width;
  const int rows = job.in[1].height;
  colour::FocusScratch scratch;
  for (const int p : {0, 1}) {
    job.pass = next_serial();
    copy_sources(
        colour::kSources, columns, rows,
        [&](int source, int y) { return source_row(job, p, source, y, scratch); },
        sources + p * colour::kSources * rows * columns);
  }
  job.pass = next_serial();
  Workers().bands(rows, kSignedBandRows,
                  [&](int begin, int end, int /*slot*/) { focus_rows(job, begin, end, scratch); });
}

// Both are left as they are if there is nothing to judge by.
extern "C" void scanline_edges(uint8_t* luma, int width, int height, float* features,
                               double* figures) {
  peaking::EdgeProfile profile;
  for (const int parity : {0, 1}) profile.add(picture_of(luma, width, height, 0, 0), parity);
  if (const auto found = profile.features()) std::ranges::copy(*found, features);
  if (const auto loss = profile.reading())
    std::ranges::copy(std::array{loss->across, loss->halo, loss->down, amount_for(*loss)}, figures);
}

// `sources` is [source][y][x], and with `fast` lacks what that model does not read.
extern "C" void scanline_unblur(uint8_t* luma, int width, int height, const double* figures,
                                int fast, int16_t* sources, uint8_t* made) {
  const peaking::UnblurJob job{.in = {luma, width, width, height},
                               .out = {made, width, width, height},
                               .width = width,
                               .depth = 8,
                               .loss = {figures[0], figures[1], figures[2]},
                               .fast = fast != 0,
                               .pass = next_serial()};
  peaking::UnblurScratch scratch;
  copy_sources(
      peaking::kSources, width, height,
      [&](int source, int y) { return source_row(job, source, y, scratch); }, sources);
  unblur_rows(job, 0, height, scratch);
}

// `words` has rows of 2 width + 2 kGatedSlack.
extern "C" void scanline_double(uint8_t* plane, int width, int height, uint16_t* words) {
  scaling::Doubler().run({{plane, width, width, height}, 8},
                         {words, 2 * (width + kGatedSlack), 2 * width, 2 * height}, Workers());
}

#include "common/restore/fields/deinterlacer.h"

#include "common/engines/taps/rows.h"
#include "common/restore/fields/stillness.h"
#include "common/restore/fields/ticker.h"

namespace scanline {
namespace {

// Each band reads 16 rows more than it makes, so bands are as tall as will keep the threads evenly
// busy. How a picture is cut into them has no effect on the result.
int band_rows_for(int height, const Workers& workers) {
  constexpr int kCellHeight = 2 * kCellRows;
  const int bands = workers.threads() == 1 ? 1 : 2 * workers.threads();
  return round_up(std::max(divide_up(height, bands), 4 * kCellHeight), kCellHeight);
}

// The frame rows `begin` (even) to `end` of one plane.
template <class T>
struct Band {
  const FieldWindow& fields;
  const Picture& picture;
  int index;
  int begin;
  int end;
  Plane<T> out = picture.plane<T>(index);

  const T* row(int offset, int y) const { return fields.row<T>(offset, index, y); }
  int first_missing() const { return begin + 1 - fields.parity(); }

  void copy_field() const {
    for (int y = begin + fields.parity(); y < end; y += 2) {
      std::copy_n(row(0, y), out.width, out.row(y));
    }
  }

  // With no like field to compare, motion cannot be told from detail: a cubic within the field.
  void interpolate() const {
    for (int y = first_missing(); y < end; y += 2) {
      const std::array<Tap<T>, 4> taps = {{{row(0, y - 3), -1 / 16.F},
                                           {row(0, y - 1), 9 / 16.F},
                                           {row(0, y + 1), 9 / 16.F},
                                           {row(0, y + 3), -1 / 16.F}}};
      mix_rows(out.row(y), taps, out.width, picture.format.max_code());
    }
  }

  // The kernel keeps what is exactly still; this allows for noise.
  void keep_still(int tolerance) const {
    for (int y = first_missing(); y < end; y += 2) {
      keep_still_samples(out.row(y), RowsAround<T>::of(fields, index, y), out.width,
                         tolerance * picture.format.code_size());
    }
  }
};

}  // namespace

void Deinterlacer::process(const FieldWindow& fields, const DeinterlaceParams& params,
                           const Picture& out, const Workers& workers) {
  scratch_.fit(workers);
  const bool gated = fields.has(-2) || fields.has(2);
  const int band_rows = band_rows_for(out.format.height, workers);
  with_sample_type(out.format, [&]<class T>(T) {
    for_plane_bands(out.format, band_rows, workers, [&](int p, int begin, int end, int slot) {
      const Band<T> band{fields, out, p, begin, end};
      if (gated) {
        make_missing_lines(fields, out, p, begin, end, scratch_[slot], params.quick);
        if (params.still_tolerance > 0) band.keep_still(params.still_tolerance);
      } else {
        band.interpolate();
        band.copy_field();
      }
    });
  });
  if (gated && params.motion) compensator_.refine(fields, out, workers);
  follow_tickers(fields, out);
  followed_ = gated && params.motion && fields.has(1) && moving_format(out.format).planes > 0;
}

}  // namespace scanline

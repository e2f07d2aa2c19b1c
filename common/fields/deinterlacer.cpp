#include "common/fields/deinterlacer.h"

#include "common/fields/models.h"
#include "common/fields/stillness.h"
#include "common/taps/rows.h"

namespace scanline {
namespace {

constexpr int kBandRows = 144;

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

  void copy_field(int offset) const {
    for (int y = begin + ((fields.parity() + offset) & 1); y < end; y += 2) {
      std::copy_n(row(offset, y), out.width, out.row(y));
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

  void gate(GatedScratch& scratch) const {
    const auto source = [&](int time, int r) {
      return fields.row_near_missing<T>(time - 2, index, r);
    };
    const auto output = [&](int r) { return out.row(fields.missing_row(r)); };
    const PictureFormat& format = picture.format;
    const int rows = (end + fields.parity()) / 2;
    if (rows <= begin / 2) return;
    run_gated(format.is_chroma(index) ? models::kDeinterlaceChroma : models::kDeinterlaceLuma,
              GatedBand<T>{out.width, begin / 2, rows, static_cast<float>(format.code_size()),
                           format.max_code(), source, output},
              scratch);
  }

  // A learnt gate is nearly right on a still picture; this makes it exact.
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
  with_sample_type(out.format, [&]<class T>(T) {
    for_plane_bands(out.format, kBandRows, workers, [&](int p, int begin, int end, int slot) {
      const Band<T> band{fields, out, p, begin, end};
      if (gated) {
        band.gate(scratch_[slot]);
        band.keep_still(params.still_tolerance);
      } else {
        band.interpolate();
      }
      band.copy_field(0);
    });
  });
  if (!gated || !params.motion || out.format.height < 2) return;
  for (int p = 0; p < out.format.colour_planes() && !out.format.is_chroma(p); ++p) {
    compensator_.refine(fields, p, out, workers);
  }
}

}  // namespace scanline

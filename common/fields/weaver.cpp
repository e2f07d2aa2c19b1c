#include "common/fields/weaver.h"

namespace scanline {

void Weaver::process(const FieldWindow& fields, const DeinterlaceParams& params, const Picture& out,
                     const Workers& workers) {
  constexpr int kBandRows = 64;
  const int partner = film_.partner(fields, workers);
  if (partner == 0) return deinterlacer_.process(fields, params, out, workers);
  with_sample_type(out.format, [&]<class T>(T) {
    for_plane_bands(out.format, kBandRows, workers, [&](int p, int begin, int end, int) {
      const Plane<T> plane = out.plane<T>(p);
      for (int y = begin; y < end; ++y) {
        std::copy_n(fields.row<T>((y & 1) == fields.parity() ? 0 : partner, p, y), plane.width,
                    plane.row(y));
      }
    });
  });
}

}  // namespace scanline

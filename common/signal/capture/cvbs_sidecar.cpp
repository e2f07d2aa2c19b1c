#include "common/signal/capture/cvbs_sidecar.h"

#include <algorithm>

#include "common/base/errors.h"
#include "common/signal/capture/database.h"
#include "common/signal/capture/sidecar.h"

namespace scanline {

System CvbsMeta::system() const { return system_named(preset); }

Encoding CvbsMeta::encoding() const {
  if (encoding_preset == "CVBS_U16_4FSC") return Encoding::kUnsigned16;
  if (encoding_preset == "CVBS_U10_4FSC") return Encoding::kSigned10;
  if (encoding_preset == "CVBS_TPG21_4FSC") return Encoding::kTpg21;
  if (encoding_preset == "CVBS_S16_4FSC" || encoding_preset == "CVBS_S16_FSC") {
    return Encoding::kSigned16;
  }
  throw DataError("the sample encoding '" + encoding_preset +
                  "' is not one of those at four times the subcarrier");
}

void CvbsMeta::require_standard_sampling() const {
  if (state_preset.starts_with("STANDARD_STABLE_") || state_preset.starts_with("STANDARD_TBC_"))
    return;
  throw DataError("the signal state '" + state_preset +
                  "' is not time-base corrected at four times the subcarrier");
}

CvbsMeta read_cvbs_meta(const std::string& path) {
  Statement row = Database(path, Database::Access::kRead)
                      .select("cvbs_file", {"preset", "sample_encoding_preset",
                                            "signal_state_preset", "black_level"});
  if (!row.next_row()) throw DataError("it describes no capture");
  return {row.text(0), row.text(1), row.text(2), row.number(3)};
}

DropoutSource read_cvbs_dropouts(const std::string& path, const SampleLayout& layout, int width) {
  const auto row = std::make_shared<Statement>(
      Database(path, Database::Access::kRead)
          .select("dropout_run", {"frame_id", "sample_start", "sample_count"},
                  "WHERE frame_id BETWEEN ? AND ?"));
  return [row, layout, width](int64_t begin, int64_t end, std::vector<Dropout>& out) {
    for (row->bind({begin / 2, end / 2 + 1}); row->next_row();) {
      const auto at = [&](int column) {
        return std::clamp<int64_t>(to_int(row->number(column), 0), 0, layout.frame_samples);
      };
      int64_t next = to_int(row->number(0), 0) * layout.frame_samples + at(1) - layout.origin;
      const int64_t stop = next + at(2);
      // A run is cut where it crosses into another row.
      for (next = std::max<int64_t>(next, 0); next < stop;) {
        const int64_t in_frame = next % layout.frame_samples;
        const int64_t field = next / layout.frame_samples * 2 + in_frame / layout.field_samples;
        const int64_t in_field = in_frame % layout.field_samples;
        const int64_t x = in_field % width;
        const int64_t count = std::min({stop - next, width - x, layout.frame_samples - in_frame});
        out.push_back(Dropout::clamped(field, in_field / width, x, x + count));
        next += count;
      }
    }
  };
}

}  // namespace scanline

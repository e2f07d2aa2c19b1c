// The contents of a .tbc file's sidecar, whichever of its two forms they came from.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "common/signal/capture/dropouts.h"
#include "common/signal/capture/field_data.h"
#include "common/signal/capture/file.h"

namespace scanline {

// About a day. Records past these are ignored, and the fields still play.
inline constexpr size_t kMaxFieldRecords = 5'000'000;

// A number that is absent or not finite has no value. Flags are 0 or 1.
struct VideoParameters {
  using Value = std::optional<double>;

  static VideoParameters of(const CompositeFormat& format);
  bool names_a_system() const { return !system.empty() || source_is_pal || height; }
  // What is absent takes the system's standard value. Throws DataError.
  CompositeFormat format() const;

  std::string system;
  Value source_is_pal, sample_rate, width, height, blanking, black, white;
  Value burst_start, burst_end, active_start, active_end, first_active_row, end_active_row;
  Value subcarrier_locked, widescreen, mapped;
};

// The system that a sidecar names, however it is spelt. Throws DataError.
System system_named(const std::string& text);

// vhs-decode records black lower and white higher than they are, by one fraction that it does not
// record. This is that fraction, or 0 if the levels are not the standard ones so widened.
double level_widening(const CompositeFormat& format);

struct ParameterKey {
  enum class Kind { kInteger, kReal, kFlag };
  const char* json;
  const char* column;
  VideoParameters::Value VideoParameters::*member;
  Kind kind = Kind::kInteger;
};
std::span<const ParameterKey> parameter_keys();

struct Sidecar {
  VideoParameters video;
  std::optional<double> audio_rate;  // 0 if there is no sound.
  std::vector<FieldRecord> fields;   // By position in the file.
  DropoutSource dropouts;            // May be empty.
  std::string damage;                // Why reading stopped early, if it did.
};

// These keep whatever comes before any damage.
Sidecar read_json_sidecar(ByteSource& source);
Sidecar read_sqlite_sidecar(const std::string& path);

// Rounds, and holds to a range that leaves room for arithmetic. `absent` stands in for no value.
int to_int(std::optional<double> value, int absent);

}  // namespace scanline

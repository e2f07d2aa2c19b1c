#include "common/signal/capture/description.h"

#include <algorithm>
#include <filesystem>
#include <tuple>

#include "common/signal/capture/cvbs_sidecar.h"

namespace scanline {
namespace {

// 10-bit codes from 20 IRE under blanking to mid grey.
constexpr int kLowestBlackCode = 128;
constexpr int kHighestBlackCode = 512;

// Runs `body`, and puts the file's name before any complaint.
template <class Body>
auto naming(const std::string& path, const Body& body) {
  try {
    return body();
  } catch (const DataError& error) {
    throw DataError(about_file(path, error.what()));
  }
}

bool is_newer(const std::string& path, const std::string& than) {
  std::error_code error;
  return is_regular_file(path) && is_regular_file(than) &&
         std::filesystem::last_write_time(path, error) >
             std::filesystem::last_write_time(than, error);
}

// In all that playback uses, but for the dropouts.
bool agree(const Sidecar& a, const Sidecar& b) {
  const auto format = [](const Sidecar& one) -> std::optional<CompositeFormat> {
    try {
      CompositeFormat read = one.video.format();
      // It means nothing at 525 lines, where ld-decode sets it in the database alone.
      read.subcarrier_locked &= read.has_625_lines();
      return read;
    } catch (const DataError&) {
      return std::nullopt;
    }
  };
  const auto same_field = [](FieldRecord x, const FieldRecord& y) {
    if (x.audio_samples <= 0 && y.audio_samples <= 0) x.audio_samples = y.audio_samples;
    return x == y;
  };
  return format(a) == format(b) && a.audio_rate.value_or(0) == b.audio_rate.value_or(0) &&
         std::ranges::equal(a.fields, b.fields, same_field);
}

Sidecar read_sidecar(const std::string& path) {
  try {
    File file(path, File::Access::kRead);
    std::string magic(6, ' ');
    file.read(0, std::as_writable_bytes(std::span(magic)));
    Sidecar sidecar = magic == "SQLite" ? read_sqlite_sidecar(path) : read_json_sidecar(file);
    if (sidecar.damage.empty() && !sidecar.video.names_a_system()) {
      sidecar.damage = "it has no video parameters";
    }
    if (!sidecar.damage.empty()) sidecar.damage = about_file(path, sidecar.damage);
    return sidecar;
  } catch (const DataError& error) {
    return {.damage = error.what()};
  }
}

class Describer {
 public:
  Describer(ByteSource& samples, const CaptureRequest& request, const Companions& companions)
      : samples_(samples), request_(request), companions_(companions) {}

  Description describe() {
    const std::string& given = request_.options.metadata;
    if (!given.empty() && !is_regular_file(given)) {
      throw SettingError("metadata", about_file(given, "there is no such file"));
    }
    if (given.empty() ? companions_.container == Container::kCvbs : given.ends_with(".meta")) {
      describe_cvbs(given.empty() ? companions_.cvbs_meta : given);
    } else if (!given.empty()) {
      describe_tbc({given});
    } else if (is_newer(companions_.json, companions_.database)) {
      describe_tbc({companions_.json, companions_.database});
      compare_with_database();
    } else {
      describe_tbc({companions_.database, companions_.json});
    }
    override_system();
    override_black();
    // Warnings wait until now, so that a capture that cannot be played gets only its error.
    for (const std::string& text : warnings_) request_.warn(text);
    return std::move(found_);
  }

 private:
  // Takes the first sidecar that is whole, or else the one that says most.
  void describe_tbc(const std::vector<std::string>& paths) {
    const auto worth = [](const Sidecar& one) {
      return std::tuple(one.damage.empty(), one.video.names_a_system(), one.fields.size());
    };
    for (const std::string& path : paths) {
      if (!is_regular_file(path)) continue;
      Sidecar sidecar = read_sidecar(path);
      if (!sidecar.damage.empty()) warnings_.push_back(sidecar.damage);
      if (found_.sidecar_path.empty() || worth(sidecar) > worth(found_.sidecar)) {
        found_.sidecar = std::move(sidecar);
        found_.sidecar_path = path;
      }
      if (found_.sidecar.damage.empty()) break;
    }
    const Sidecar& sidecar = found_.sidecar;
    if (!sidecar.video.names_a_system()) {
      return measure(
          {request_.system, sidecar.fields.empty() ? companions_.container : Container::kTbc});
    }
    Signal& signal = found_.signal;
    signal.format = naming(found_.sidecar_path, [&] { return sidecar.video.format(); });
    signal.layout = {signal.format, Container::kTbc, Encoding::kUnsigned16};
    if (sidecar.fields.empty() || !sidecar.fields[0].first) {
      const auto measured = detect_signal(samples_, {signal.format.system, Container::kTbc});
      signal.starts_on_first_field = !measured || measured->starts_on_first_field;
    } else {
      signal.starts_on_first_field = sidecar.fields[0].first == true;
    }
    check_lock();
  }

  // A newer JSON file has been edited, or only copied later.
  void compare_with_database() {
    if (found_.sidecar_path != companions_.json) return;
    const Sidecar database = read_sidecar(companions_.database);
    if (!database.damage.empty()) {
      warnings_.push_back(database.damage);
    } else if (!agree(found_.sidecar, database)) {
      warnings_.push_back(about_file(companions_.json, "it differs from '" + companions_.database +
                                                           "' and is newer, so it is used"));
    }
  }

  // decode-orc marks every PAL capture as locked.
  void check_lock() {
    CompositeFormat& format = found_.signal.format;
    if (!format.has_625_lines()) return;
    const std::optional<bool> locked = measure_subcarrier_lock(samples_, found_.signal);
    if (!locked || *locked == format.subcarrier_locked) return;
    format.subcarrier_locked = *locked;
    warnings_.push_back(about_file(found_.sidecar_path,
                                   std::string("whatever it says, the samples are locked to the ") +
                                       (*locked ? "subcarrier" : "line") + ", and are read so"));
  }

  void describe_cvbs(const std::string& path) {
    std::optional<CvbsMeta> meta;
    optional_file(path, [&] { meta = read_cvbs_meta(path); });
    if (meta) {
      follow(*meta, path);
    } else {
      measure({request_.system, Container::kCvbs});
    }
    const std::string dropouts = std::filesystem::path(path).replace_extension(".dropouts.meta");
    optional_file(dropouts, [&] {
      found_.sidecar.dropouts =
          read_cvbs_dropouts(dropouts, found_.signal.layout, found_.signal.format.width);
    });
  }

  void follow(const CvbsMeta& meta, const std::string& path) {
    found_.sidecar_path = path;
    naming(path, [&] {
      const CompositeFormat standard = CompositeFormat::standard(meta.system());
      const SampleLayout layout(standard, Container::kCvbs, meta.encoding());
      meta.require_standard_sampling();
      found_.signal = {standard, layout};
    });
    CompositeFormat& format = found_.signal.format;
    const SampleLayout& layout = found_.signal.layout;
    if (auto found = detect_signal(samples_, {format.system, layout.container, layout.encoding})) {
      found_.signal = *found;
    }
    if (!meta.black_level) return;
    // Writers differ on whether the level is a word or a 10-bit code. No black is plausible as
    // both.
    const int word = std::clamp(to_int(meta.black_level, 0), INT16_MIN, UINT16_MAX);
    const bool code = word >= kLowestBlackCode && word < kHighestBlackCode;
    format.black = code ? 64 * word : layout.decode(word);
    if (format.system == System::kNtsc && format.black <= format.blanking) {
      format.system = System::kNtscJ;
    }
    naming(path, [&] { format.validate(); });
  }

  template <class Read>
  void optional_file(const std::string& path, const Read& read) {
    try {
      if (is_regular_file(path)) read();
    } catch (const DataError& error) {
      warnings_.push_back(about_file(path, error.what()));
    }
  }

  void measure(const SignalHints& hints) {
    const std::string lack = warnings_.empty() ? "no sidecar" : "no usable sidecar";
    const std::optional<Signal> signal = detect_signal(samples_, hints);
    if (!signal) {
      const std::string wanted = hints.system ? system_name(*hints.system) : "NTSC, PAL or PAL-M";
      const std::string why = warnings_.empty() ? "" : " (" + warnings_.back() + ")";
      throw NoSignal(about_file(request_.name, "it has " + lack + why + ", and no " + wanted +
                                                   " sync can be found in its samples"));
    }
    found_.signal = *signal;
    const bool may_be_japanese = !hints.system && signal->format.system == System::kNtsc;
    warnings_.push_back(about_file(
        request_.name, "it has " + lack + "; by its sync it is " +
                           system_name(signal->format.system) +
                           ", and standard levels are assumed" +
                           (may_be_japanese ? " (set system=ntsc-j if it has no set-up)" : "")));
  }

  void override_system() {
    CompositeFormat& format = found_.signal.format;
    if (!request_.system || *request_.system == format.system) return;
    if (format.has_625_lines() != CompositeFormat{*request_.system}.has_625_lines()) {
      throw SettingError(
          "system", about_file(found_.sidecar_path, std::string("it says that the capture is ") +
                                                        system_name(format.system)));
    }
    if (*request_.system == System::kNtsc || *request_.system == System::kNtscJ) {
      const double set_up = *request_.system == System::kNtsc ? kSetUp : 0;
      if (const double widening = level_widening(format); widening > 0) {
        const CompositeFormat standard = CompositeFormat::standard(*request_.system);
        format.blanking = standard.blanking;
        format.black = to_int(standard.black * (1 - widening), 0);
      } else {
        format.black = to_int(format.blanking + set_up * (format.white - format.blanking), 0);
      }
    }
    format.system = *request_.system;
  }

  void override_black() {
    if (request_.options.black_level < 0) return;
    found_.signal.format.black = request_.options.black_level;
    try {
      found_.signal.format.validate();
    } catch (const DataError&) {
      throw SettingError("black-level", "it is not well under white, which is " +
                                            std::to_string(found_.signal.format.white));
    }
  }

  ByteSource& samples_;
  const CaptureRequest& request_;
  const Companions& companions_;
  Description found_;
  std::vector<std::string> warnings_;
};

}  // namespace

Description describe_capture(ByteSource& samples, const CaptureRequest& request,
                             const Companions& companions) {
  return Describer(samples, request, companions).describe();
}

}  // namespace scanline

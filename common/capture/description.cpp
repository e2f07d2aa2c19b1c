#include "common/capture/description.h"

#include <filesystem>

#include "common/capture/cvbs_sidecar.h"

namespace scanline {
namespace {

// Runs `body`, and puts the file's name before any complaint.
template <class Body>
auto naming(const std::string& path, const Body& body) {
  try {
    return body();
  } catch (const DataError& error) {
    throw DataError(about_file(path, error.what()));
  }
}

const char* system_name(System system) {
  constexpr std::array kNames = {"NTSC", "NTSC-J", "PAL", "PAL-M"};
  return kNames[static_cast<size_t>(system)];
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
    } else {
      describe_tbc(given.empty() ? std::vector{companions_.database, companions_.json}
                                 : std::vector{given});
    }
    override_system();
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
    }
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
    // Writers differ on whether an unsigned file's level is a word or a 10-bit code.
    const int word = std::clamp(to_int(meta.black_level, 0), INT16_MIN, UINT16_MAX);
    const bool code = layout.encoding == Encoding::kUnsigned16 && word < 1024;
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
    if (format.has_625_lines() != (*request_.system == System::kPal)) {
      throw SettingError(
          "system", about_file(found_.sidecar_path, std::string("it says that the capture is ") +
                                                        system_name(format.system)));
    }
    if (*request_.system == System::kNtscJ) format.black = format.blanking;
    if (*request_.system == System::kNtsc) {
      format.black = to_int(format.blanking + kSetUp * (format.white - format.blanking), 0);
    }
    format.system = *request_.system;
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

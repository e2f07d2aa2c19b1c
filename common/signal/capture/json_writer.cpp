// Keeps to what the ld-decode tools can parse: no nulls, escapes or exponents.
#include <charconv>
#include <utility>

#include "common/signal/capture/sidecar_writers.h"

namespace scanline {
namespace {

void append_flag(std::string& text, bool flag) { text += flag ? "true" : "false"; }

void append_field(std::string& text, const WrittenField& field, int64_t index) {
  text += index > 0 ? ",\n" : "\n";
  append_number(text += R"({"seqNo":)", static_cast<double>(index + 1));
  append_flag(text += R"(,"isFirstField":)", field.first);
  append_number(text += R"(,"fieldPhaseID":)", field.phase_id);
  append_number(text += R"(,"medianBurstIRE":)", field.burst_ire);
  text += R"(,"syncConf":100,"audioSamples":0,"pad":false)";
  if (field.caption) {
    append_number(text += R"(,"cc":{"data0":)", (*field.caption)[0]);
    append_number(text += R"(,"data1":)", (*field.caption)[1]);
    text += '}';
  }
  if (field.vitc) {
    text += R"(,"vitc":{"vitcData":)";
    char separator = '[';
    for (const uint8_t byte : *field.vitc)
      append_number(text += std::exchange(separator, ','), byte);
    text += "]}";
  }
  text += '}';
}

void append_tail(std::string& text, const VideoParameters& video, int64_t fields) {
  text += "\n],";
  text +=
      R"("pcmAudioParameters":{"bits":16,"isLittleEndian":true,"isSigned":true,"sampleRate":0},)";
  text.append("\n").append(R"("videoParameters":{"system":")").append(video.system);
  append_number(text += R"(","numberOfSequentialFields":)", static_cast<double>(fields));
  for (const ParameterKey& key : parameter_keys()) {
    const VideoParameters::Value& value = video.*key.member;
    if (!value) continue;
    text.append(",\"").append(key.json).append("\":");
    if (key.kind == ParameterKey::Kind::kFlag) {
      append_flag(text, *value != 0);
    } else {
      append_number(text, *value);
    }
  }
  text += "}}\n";
}

}  // namespace

void append_number(std::string& text, double value) {
  std::array<char, 64> digits;
  text.append(digits.data(),
              std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed).ptr);
}

JsonSidecarWriter::JsonSidecarWriter(const std::string& path, VideoParameters video)
    : file_(path, File::Access::kReplace), video_(std::move(video)), text_(R"({"fields":[)") {
  write_with_tail(0);
  before_ = extent_;
}

// Writes text_, which ends the list of fields, and then the rest of the document.
void JsonSidecarWriter::write_with_tail(uint64_t offset) {
  extent_.list_end = offset + text_.size();
  append_tail(text_, video_, extent_.fields);
  file_.seek(offset);
  file_.write(std::as_bytes(std::span(text_)));
}

void JsonSidecarWriter::append(const WrittenFrame& frame) {
  before_ = extent_;
  text_.clear();
  for (const WrittenField& field : frame) append_field(text_, field, extent_.fields++);
  write_with_tail(before_.list_end);
}

void JsonSidecarWriter::undo_append() {
  extent_ = before_;
  text_.clear();
  write_with_tail(extent_.list_end);
  file_.truncate(extent_.list_end + text_.size());
}

}  // namespace scanline

// Reads name.tbc.json in one pass, keeping only what playback needs.
#include <rapidjson/reader.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>
#include <string_view>

#include "common/signal/capture/sidecar.h"
#include "common/signal/capture/text_stream.h"

namespace scanline {
namespace {

constexpr size_t kMaxDepth = 32;
constexpr size_t kMaxDropoutsInField = 65536;

// The parts of the document that hold something wanted.
enum class Node : uint8_t {
  kOther,
  kDocument,
  kRoot,
  kVideo,
  kSystem,
  kParameter,
  kAudio,
  kAudioRate,
  kFields,
  kField,
  kFirst,
  kPad,
  kAudioSamples,
  kCaption,
  kCaption0,
  kCaption1,
  kVbi,
  kVbiData,
  kVitc,
  kVitcData,
  kDropouts,
  kDropoutLines,
  kDropoutStarts,
  kDropoutEnds
};

Node child(Node parent, std::string_view key) {
  const auto among = [&](std::initializer_list<std::pair<std::string_view, Node>> children) {
    for (const auto& [name, node] : children) {
      if (key == name) return node;
    }
    return Node::kOther;
  };
  switch (parent) {
    case Node::kRoot:
      return among({{"videoParameters", Node::kVideo},
                    {"pcmAudioParameters", Node::kAudio},
                    {"fields", Node::kFields}});
    case Node::kVideo:
      return key == "system" ? Node::kSystem : Node::kParameter;
    case Node::kAudio:
      return among({{"sampleRate", Node::kAudioRate}});
    case Node::kField:
      return among({{"isFirstField", Node::kFirst},
                    {"pad", Node::kPad},
                    {"audioSamples", Node::kAudioSamples},
                    {"cc", Node::kCaption},
                    {"ntsc", Node::kCaption},
                    {"vbi", Node::kVbi},
                    {"vitc", Node::kVitc},
                    {"dropOuts", Node::kDropouts}});
    case Node::kCaption:
      return among({{"data0", Node::kCaption0},
                    {"data1", Node::kCaption1},
                    {"ccData0", Node::kCaption0},
                    {"ccData1", Node::kCaption1}});
    case Node::kVbi:
      return among({{"vbiData", Node::kVbiData}});
    case Node::kVitc:
      return among({{"vitcData", Node::kVitcData}});
    case Node::kDropouts:
      return among({{"fieldLine", Node::kDropoutLines},
                    {"startx", Node::kDropoutStarts},
                    {"endx", Node::kDropoutEnds}});
    default:
      return Node::kOther;
  }
}

// RapidJSON's Handler concept.
class Collector : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, Collector> {
 public:
  Collector(Sidecar& sidecar, std::vector<Dropout>& dropouts)
      : sidecar_(sidecar), dropouts_(dropouts) {}

  bool Null() { return value(std::nullopt); }
  bool Bool(bool flag) { return value(flag); }
  bool Int(int number) { return value(number); }
  bool Uint(unsigned number) { return value(number); }
  bool Int64(int64_t number) { return value(static_cast<double>(number)); }
  bool Uint64(uint64_t number) { return value(static_cast<double>(number)); }
  bool Double(double number) { return std::isfinite(number) ? value(number) : Null(); }
  bool String(const char* text, rapidjson::SizeType length, bool /*copy*/) {
    const std::string_view view(text, length);
    if (next_ == Node::kSystem) sidecar_.video.system = view.substr(0, 32);
    if (view == "true" || view == "false") return Bool(view == "true");
    double number = 0;
    const auto [end, error] = std::from_chars(text, text + length, number);
    return error == std::errc() && end == text + length ? Double(number) : Null();
  }

  bool Key(const char* text, rapidjson::SizeType length, bool /*copy*/) {
    const std::string_view key(text, length);
    next_ = child(path_[depth_], key);
    parameter_ = nullptr;
    if (next_ != Node::kParameter) return true;
    for (const ParameterKey& known : parameter_keys()) {
      if (key == known.json) parameter_ = &(sidecar_.video.*known.member);
    }
    return true;
  }
  bool StartObject() { return enter(next_ == Node::kDocument ? Node::kRoot : next_); }
  bool StartArray() {
    const Node array = next_;
    next_ = array == Node::kFields ? Node::kField : array;
    return enter(array);
  }
  bool EndObject(rapidjson::SizeType /*members*/) {
    if (path_[depth_] == Node::kField) finish_field();
    return leave();
  }
  bool EndArray(rapidjson::SizeType /*elements*/) { return leave(); }

  // A number at the point of damage may have lost digits.
  void forget_last_parameter() {
    if (parameter_ != nullptr) parameter_->reset();
  }

 private:
  bool enter(Node node) {
    if (++depth_ == kMaxDepth) return false;
    path_[depth_] = node;
    return true;
  }
  bool leave() {
    parameter_ = nullptr;
    next_ = path_[--depth_] == Node::kFields ? Node::kField : Node::kOther;
    return true;
  }

  bool value(std::optional<double> number) {
    const auto append = [&](std::vector<int>& list) {
      if (list.size() < kMaxDropoutsInField) list.push_back(to_int(number, -1));
    };
    switch (next_) {
      case Node::kParameter:
        if (parameter_ != nullptr) *parameter_ = number;
        break;
      case Node::kAudioRate:
        sidecar_.audio_rate = number;
        break;
      case Node::kField:
        finish_field();
        break;  // A null still holds a field's place.
      case Node::kFirst:
        if (number) field_.first = *number != 0;
        break;
      case Node::kPad:
        field_.pad = number.value_or(0) != 0;
        break;
      case Node::kAudioSamples:
        field_.audio_samples = to_int(number, -1);
        break;
      case Node::kCaption0:
        caption_[0] = to_int(number, -1);
        break;
      case Node::kCaption1:
        caption_[1] = to_int(number, -1);
        break;
      case Node::kVbiData:
        note_disc_code(field_, to_int(number, 0));
        break;
      case Node::kVitcData:
        append(vitc_);
        break;
      case Node::kDropoutLines:
        append(lines_);
        break;
      case Node::kDropoutStarts:
        append(starts_);
        break;
      case Node::kDropoutEnds:
        append(ends_);
        break;
      default:
        break;
    }
    return true;
  }

  void finish_field() {
    if (sidecar_.fields.size() < kMaxFieldRecords) {
      const auto index = static_cast<int>(sidecar_.fields.size());
      for (size_t i = 0; i < std::min({lines_.size(), starts_.size(), ends_.size()}); ++i) {
        dropouts_.push_back(Dropout::clamped(index, lines_[i] - 1, starts_[i], ends_[i]));
      }
      field_.caption = make_caption(caption_[0], caption_[1]);
      if (vitc_.size() == Vitc().size()) {
        std::copy(vitc_.begin(), vitc_.end(), field_.vitc.emplace().begin());
      }
      sidecar_.fields.push_back(field_);
    }
    field_ = {};
    caption_ = {-1, -1};
    for (std::vector<int>* list : {&vitc_, &lines_, &starts_, &ends_}) list->clear();
  }

  Sidecar& sidecar_;
  std::vector<Dropout>& dropouts_;
  std::array<Node, kMaxDepth> path_{};
  size_t depth_ = 0;
  Node next_ = Node::kDocument;  // What the next value is.
  VideoParameters::Value* parameter_ = nullptr;
  FieldRecord field_;
  std::array<int, 2> caption_ = {-1, -1};
  std::vector<int> vitc_, lines_, starts_, ends_;
};

}  // namespace

Sidecar read_json_sidecar(ByteSource& source) {
  Sidecar sidecar;
  const auto dropouts = std::make_shared<std::vector<Dropout>>();
  Collector collector(sidecar, *dropouts);
  TextBlocks blocks(source);
  TextStream stream(blocks);
  constexpr unsigned kLenient = rapidjson::kParseNanAndInfFlag | rapidjson::kParseCommentsFlag |
                                rapidjson::kParseTrailingCommasFlag |
                                rapidjson::kParseStopWhenDoneFlag;
  const rapidjson::ParseResult result = rapidjson::Reader().Parse<kLenient>(stream, collector);
  if (result.IsError()) {
    collector.forget_last_parameter();
    sidecar.damage = stream.Peek() == 0
                         ? "it is cut short"
                         : "it is not valid JSON at byte " + std::to_string(result.Offset());
  }
  sidecar.dropouts = [dropouts](int64_t begin, int64_t end, std::vector<Dropout>& out) {
    const std::span<const Dropout> part = in_fields(*dropouts, begin, end);
    out.insert(out.end(), part.begin(), part.end());
  };
  return sidecar;
}

}  // namespace scanline

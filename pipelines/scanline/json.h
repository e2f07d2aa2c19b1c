// Writes JSON. A key is null in a list, and at the top.
#pragma once

#include <rapidjson/prettywriter.h>
#include <rapidjson/stringbuffer.h>

#include <cmath>

#include "gst/shared/handles.h"
#include "pipelines/scanline/av/av.h"

namespace scanline::command {

// Its strings are made valid UTF-8, which a file's name need not be.
class Json {
 public:
  Json() { writer_.SetMaxDecimalPlaces(kDecimals); }

  template <class Body>
  void object(const char* key, const Body& body) {
    name(key).StartObject();
    body();
    writer_.EndObject();
  }
  template <class Items, class Each>
  void list(const char* key, const Items& items, const Each& each) {
    name(key).StartArray();
    for (const auto& item : items) each(item);
    writer_.EndArray();
  }
  void text(const char* key, const std::string& value) {
    name(key).String(gst::take_string(g_utf8_make_valid(value.c_str(), -1)).c_str());
  }
  void texts(const char* key, const std::vector<std::string>& values) {
    list(key, values, [this](const std::string& value) { text(nullptr, value); });
  }
  void count(const char* key, int64_t value) { name(key).Int64(value); }
  void number(const char* key, double value) { name(key).Double(std::isfinite(value) ? value : 0); }
  void seconds(const char* key, Time value) {
    name(key).Double(static_cast<double>(value) / kSecond);
  }
  void flag(const char* key, bool value) { name(key).Bool(value); }
  const char* whole() const { return buffer_.GetString(); }

 private:
  static constexpr int kDecimals = 9;  // Nanoseconds.
  using Writer = rapidjson::PrettyWriter<rapidjson::StringBuffer>;
  Writer& name(const char* key) {
    if (key != nullptr) writer_.Key(key);
    return writer_;
  }
  rapidjson::StringBuffer buffer_;
  Writer writer_{buffer_};
};

}  // namespace scanline::command

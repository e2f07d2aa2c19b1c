#include "pipelines/scanline/input/camcorder.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

namespace scanline::command {
namespace {

constexpr int kBlockBytes = 80;
constexpr int kSequenceBytes = 150 * kBlockBytes;
enum PackKind { kTimecode = 0x13, kVideoDate = 0x62, kVideoTime = 0x63, kCaptions = 0x65 };
// A dropout can make one frame's date anything.
constexpr int kSureFrames = 3;

using Pack = std::array<uint8_t, 4>;

// The commonest copy among the subcode and VAUX blocks that open each sequence.
std::optional<Pack> find_pack(const AVPacket& frame, PackKind kind) {
  std::map<Pack, int> copies;
  const auto look = [&](const uint8_t* at) {
    const Pack pack = {at[1], at[2], at[3], at[4]};
    if (at[0] == kind && pack != Pack{0xff, 0xff, 0xff, 0xff}) ++copies[pack];
  };
  for (int start = 0; start + kSequenceBytes <= frame.size; start += kSequenceBytes) {
    for (int block = 1; block < 6; ++block) {
      const uint8_t* data = frame.data + start + block * kBlockBytes + 3;
      const bool subcode = block < 3;
      for (int n = 0; n < (subcode ? 6 : 15); ++n) look(subcode ? data + 8 * n + 3 : data + 5 * n);
    }
  }
  if (copies.empty()) return std::nullopt;
  return std::ranges::max_element(copies, {}, [](const auto& each) { return each.second; })->first;
}

// Two decimal digits; -1 if they are none.
int decimal(uint8_t byte, uint8_t mask = 0xff) {
  byte &= mask;
  return byte >> 4 > 9 || (byte & 15) > 9 ? -1 : (byte >> 4) * 10 + (byte & 15);
}

std::optional<time_t> moment(int year, int month, int day, int hour, int minute, int second) {
  if (std::min({year, month - 1, day - 1, hour, minute, second}) < 0 || month > 12 || day > 31 ||
      hour > 23 || minute > 59 || second > 59) {
    return std::nullopt;
  }
  std::tm parts{second, minute, hour, day, month - 1, year - 1900};
  return timegm(&parts);
}

std::string date_text(time_t date, const char* form) {
  std::tm parts{};
  std::array<char, 40> text{};
  std::strftime(text.data(), text.size(), form, gmtime_r(&date, &parts));
  return text.data();
}

std::optional<time_t> dv_date(const AVPacket& frame) {
  constexpr int kFirstYear = 90;  // DV came out in 1995.
  const auto day = find_pack(frame, kVideoDate);
  const auto time = find_pack(frame, kVideoTime);
  if (!day || !time || decimal((*day)[3]) < 0) return std::nullopt;
  const int year = decimal((*day)[3]);
  // FFmpeg writes 1970 for no date.
  if (year == 70) return std::nullopt;
  return moment(year + (year < kFirstYear ? 2000 : 1900), decimal((*day)[2], 0x1f),
                decimal((*day)[1], 0x3f), decimal((*time)[3], 0x3f), decimal((*time)[2], 0x7f),
                decimal((*time)[1], 0x7f));
}

std::string dv_timecode(const AVPacket& frame) {
  const auto code = find_pack(frame, kTimecode);
  if (!code) return "";
  const std::array parts = {decimal((*code)[3], 0x3f), decimal((*code)[2], 0x7f),
                            decimal((*code)[1], 0x7f), decimal((*code)[0], 0x3f)};
  if (std::ranges::min(parts) < 0 || parts[0] > 23 || parts[1] > 59 || parts[2] > 59) return "";
  const bool fifty = (frame.data[3] & 0x80) != 0;  // Where that bit of the pack means nothing.
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), "%02d:%02d:%02d%c%02d", parts[0], parts[1], parts[2],
                !fifty && ((*code)[0] & 0x40) != 0 ? ';' : ':', parts[3]);
  return text.data();
}

}  // namespace

DvData::DvData(const AVPacket& frame) : date(dv_date(frame)), timecode(dv_timecode(frame)) {
  constexpr uint8_t kFirstField = 0xfc;
  const auto pairs = find_pack(frame, kCaptions);
  for (int field = 0; pairs && field < 2; ++field) {
    const uint8_t first = (*pairs)[2 * field];
    const uint8_t second = (*pairs)[2 * field + 1];
    if (((first | second) & 0x7f) == 0 || (first & second) == 0xff) continue;
    captions.insert(captions.end(), {static_cast<uint8_t>(kFirstField + field), first, second});
  }
}

int dv_sample_rate(int samples, AVRational frame_rate) {
  // 720p has the sound of two frames in one.
  const double fps = av_q2d(frame_rate);
  const double rate = samples * (fps > 40 ? fps / 2 : fps);
  return std::ranges::min({32000, 44100, 48000}, {},
                          [&](int each) { return std::abs(each - rate); });
}

Tags date_tags(time_t shown, int minutes_ahead_of_utc) {
  return {{"creation_time", date_text(shown - 60 * minutes_ahead_of_utc, "%FT%T.000000Z")},
          {"date", date_text(shown, "%FT%T")}};
}

// H.264's unregistered user data, ahead of the slices: a UUID, "MDPM", a count, and so many tags of
// 1 + 4 bytes.
Tags avchd_date_tags(const AVPacket& picture) {
  constexpr std::string_view kMark = "\x20\x0c\x9a\x66MDPM";
  constexpr size_t kHeadBytes = 4096;
  constexpr uint8_t kZoneYearMonth = 0x18;
  constexpr uint8_t kDayAndTime = 0x19;
  const std::string_view head(reinterpret_cast<const char*>(picture.data),
                              std::min<size_t>(picture.size, kHeadBytes));
  const size_t mark = head.find(kMark);
  if (mark == std::string_view::npos) return {};
  // H.264 puts a 3 after any two zeros.
  std::vector<uint8_t> bytes;
  for (size_t at = mark + kMark.size(); at < head.size(); ++at) {
    if (head[at] != 3 || head[at - 1] != 0 || head[at - 2] != 0) bytes.push_back(head[at]);
  }
  for (size_t at = 1; at + 10 <= bytes.size() && at / 5 < bytes[0]; at += 5) {
    const uint8_t* data = &bytes[at];
    if (data[0] != kZoneYearMonth || data[5] != kDayAndTime || decimal(data[3]) < 0) continue;
    const auto shown =
        moment(100 * decimal(data[2]) + decimal(data[3]), decimal(data[4]), decimal(data[6]),
               decimal(data[7]), decimal(data[8]), decimal(data[9]));
    // Bit 5 is the sign, and those below it count half hours.
    const int zone = data[1] == 0xff ? 0 : 30 * (data[1] & 0x1f) * ((data[1] & 0x20) != 0 ? -1 : 1);
    if (shown) return date_tags(*shown, zone);
  }
  return {};
}

void Recordings::add(Time time, std::optional<time_t> date) {
  if (!date) return;
  const auto continues = [&](const Start& from) {
    const time_t step = *date - from.date;
    return step >= 0 && step <= 1 + (time - from.time) / kSecond;
  };
  if (!starts_.empty() && continues(last_)) {
    agreeing_ = 0;
    last_ = {time, *date};
    return;
  }
  if (agreeing_ == 0 || !continues(candidate_)) {
    candidate_ = {time, *date};
    agreeing_ = 0;
  }
  if (++agreeing_ < kSureFrames) return;
  starts_.push_back(candidate_);
  last_ = {time, *date};
  agreeing_ = 0;
}

std::vector<Chapter> Recordings::chapters(Time end) const {
  std::vector<Chapter> chapters;
  for (size_t n = 0; n < starts_.size() && starts_.size() > 1; ++n) {
    chapters.push_back({.start = starts_[n].time,
                        .end = n + 1 < starts_.size() ? starts_[n + 1].time : end,
                        .tags = {{"title", date_text(starts_[n].date, "%F %T")}},
                        .own = date_tags(starts_[n].date)});
  }
  return chapters;
}

std::optional<time_t> Recordings::date_at(Time time) const {
  if (starts_.empty()) return std::nullopt;
  const auto later = std::ranges::upper_bound(starts_, time + kRounding, {}, &Start::time);
  const Start& start = later == starts_.begin() ? starts_.front() : *std::prev(later);
  return start.date + std::max<Time>(time - start.time, 0) / kSecond;
}

}  // namespace scanline::command

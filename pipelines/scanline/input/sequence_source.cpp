#include "pipelines/scanline/input/sequence_source.h"

#include <algorithm>
#include <charconv>
#include <climits>
#include <filesystem>
#include <fstream>
#include <utility>

#include "pipelines/scanline/media/files_read.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

namespace fs = std::filesystem;

constexpr AVRational kSoundFilm = {24, 1};

// Empty if the pattern has no place for it.
std::string numbered(const std::string& pattern, int number) {
  const fs::path path(pattern);
  std::vector<char> name(pattern.size() + NAME_MAX);
  if (av_get_frame_filename(name.data(), static_cast<int>(name.size()), path.filename().c_str(),
                            number) < 0)
    return "";
  return path.parent_path() / name.data();
}

std::vector<int> find_numbers(const std::string& pattern) {
  std::vector<int> numbers;
  std::error_code ignored;
  for (const fs::directory_entry& entry :
       fs::directory_iterator(fs::absolute(pattern).parent_path(), ignored)) {
    const std::string name = entry.path().filename();
    // Any digits in the name may be the number, and those that give the name back are.
    for (size_t begin = 0; begin < name.size(); ++begin) {
      for (size_t end = begin; end < name.size() && av_isdigit(name[end]) != 0; ++end) {
        int number = 0;
        std::from_chars(&name[begin], &name[end] + 1, number);
        if (fs::path(numbered(pattern, number)).filename() != name) continue;
        numbers.push_back(number);
        note_read(entry.path());
        begin = end = name.size();
      }
    }
  }
  if (numbers.empty()) {
    throw DataError("no file is named like " + in_quotes(pattern) +
                    "; %04d stands for four digits, and %d for any number of them");
  }
  std::ranges::sort(numbers);
  return numbers;
}

}  // namespace

bool is_sequence(const std::string& path) {
  std::error_code ignored;
  return !fs::exists(fs::symlink_status(path, ignored)) && !numbered(path, 1).empty();
}

SequenceSource::SequenceSource(const InputSettings& settings)
    : pattern_(settings.path),
      shape_{settings.shape.aspect},
      rate_(settings.rate.value_or(kSoundFilm)),
      numbers_(find_numbers(pattern_)),
      first_(numbered(pattern_, numbers_.front())) {
  const AVCodecParameters* coding =
      first_.streams().empty() ? nullptr : first_.streams()[0]->codecpar;
  if (coding == nullptr || coding->codec_type != AVMEDIA_TYPE_VIDEO ||
      first_.streams()[0]->nb_frames > 1) {
    throw DataError(in_quotes(first_.path()) +
                    " is not a picture; numbered files must be pictures, such as DPX, TIFF or PNG");
  }
  contents_ = {.container = count_text(std::ssize(numbers_), "numbered picture") + " from " +
                            std::to_string(numbers_.front()),
               .codec = avcodec_get_name(coding->codec_id),
               .launch = "multifilesrc location=" + chain::launch_value(pattern_) + " index=" +
                         std::to_string(numbers_.front()) + " ! decodebin ! videoconvert",
               .duration = time_of(numbers_.back() + 1),
               .rates = {rate_},
               .numbered = true};
  if (!settings.rate) {
    contents_.assumed.emplace_back(
        "Pictures do not say their rate, so it is taken for 24 a second; "
        "for Super 8 add --input-rate 18, and for 8 mm 16.");
  }
}

void SequenceSource::go_to(size_t index) {
  next_ = std::min(index, numbers_.size() - 1);
  expected_ = numbers_[next_];
  decoder_.restart();
}

bool SequenceSource::sample(double fraction) {
  go_to(static_cast<size_t>(fraction * static_cast<double>(numbers_.size())));
  return true;
}

void SequenceSource::start(Time from, Notices& notices) {
  notices_ = &notices;
  const auto later =
      std::ranges::partition_point(numbers_, [&](int number) { return time_of(number) <= from; });
  go_to(std::max<ptrdiff_t>(later - numbers_.begin() - 1, 0));
}

PacketPtr SequenceSource::load(int number) const {
  const std::string path = numbered(pattern_, number);
  std::error_code failure;
  const uintmax_t size = fs::file_size(path, failure);
  check(failure                ? AVERROR(failure.value())
        : size > INT32_MAX / 2 ? AVERROR(EFBIG)
                               : 0,
        "cannot read " + in_quotes(path));
  PacketPtr packet = new_packet(static_cast<int>(size));
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(packet->data), packet->size))
    check(AVERROR(errno), "cannot read " + in_quotes(path));
  packet->pts = packet->dts = time_of(number);
  packet->flags = AV_PKT_FLAG_KEY;
  return packet;
}

void SequenceSource::tell_missing(int first, int last) {
  if (first > last || notices_ == nullptr) return;
  const auto name = [&](int number) {
    return in_quotes(fs::path(numbered(pattern_, number)).filename());
  };
  notices_->met(
      {"missing-pictures", time_of(first), time_of(last + 1),
       (first == last ? name(first) + " is" : name(first) + " to " + name(last) + " are") +
           " missing or unreadable."},
      "missing pictures");
}

Item SequenceSource::read() {
  for (;;) {
    if (FramePtr picture = decoder_.take()) {
      const int number = numbers_.front() +
                         static_cast<int>(av_rescale_q(picture->pts, kTimeBase, av_inv_q(rate_)));
      tell_missing(expected_, number - 1);
      expected_ = number + 1;
      shape_.apply(*picture);
      return {std::move(picture)};
    }
    if (next_ > numbers_.size()) {
      tell_missing(std::exchange(expected_, numbers_.back() + 1), numbers_.back());
      return {};
    }
    const PacketPtr packet = next_ < numbers_.size() ? load(numbers_[next_]) : nullptr;
    ++next_;
    decoder_.send(packet.get(), *first_.streams()[0]);
  }
}

}  // namespace scanline::command

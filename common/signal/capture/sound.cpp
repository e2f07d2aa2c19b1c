#include "common/signal/capture/sound.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "common/base/errors.h"

namespace scanline {
namespace {

constexpr double kToleranceSeconds = 0.003;
constexpr int kStretchLimit = 100;  // A frame's sound is stretched by at most one part in this.

uint32_t little_endian(const void* bytes, int count) {
  uint32_t value = 0;
  std::memcpy(&value, bytes, count);
  return value;
}

void require_playable(const SoundFile& sound) {
  if (sound.rate < 1000 || sound.rate > 768000 || sound.channels < 1 || sound.channels > 2 ||
      sound.word_bytes < 2 || sound.word_bytes > 4) {
    throw DataError(about_file(sound.file->path(),
                               "it is not mono or stereo PCM of 16 to 32 bits at 1 to 768 kHz"));
  }
}

}  // namespace

SoundFile SoundFile::raw(const std::string& path, double rate) {
  SoundFile sound{std::make_shared<File>(path, File::Access::kRead), rate};
  sound.data_bytes = sound.file->size();
  require_playable(sound);
  return sound;
}

SoundFile SoundFile::wave(const std::string& path) {
  constexpr int kMaxChunks = 256;
  constexpr uint32_t kPcm = 1;
  constexpr uint32_t kExtensible = 0xfffe;
  SoundFile sound{std::make_shared<File>(path, File::Access::kRead)};
  uint64_t offset = 12;
  for (int count = 0; count < kMaxChunks; ++count) {
    std::array<char, 36> chunk{};
    if (sound.file->read(offset, std::as_writable_bytes(std::span(chunk))) < 8) break;
    const std::string_view name(chunk.data(), 4);
    const auto number = [&](int at, int bytes) { return little_endian(&chunk[at], bytes); };
    const uint64_t size = number(4, 4);
    offset += 8;
    if (name == "fmt " && number(number(8, 2) == kExtensible ? 32 : 8, 2) == kPcm) {
      sound.channels = number(10, 2);
      sound.rate = number(12, 4);
      sound.word_bytes = number(22, 2) / 8;
    } else if (name == "data") {
      // RF64, and a writer that never finished, leave the size open.
      sound.data_start = offset;
      sound.data_bytes = size == 0 || size == UINT32_MAX ? sound.file->size() - offset : size;
      require_playable(sound);
      return sound;
    }
    offset += size + size % 2;
  }
  throw DataError(about_file(path, "it is not a WAV file"));
}

Sound::Sound(SoundFile source, const CompositeFormat& format, std::span<const FieldRecord> records,
             const FrameIndex& index, int lead_fields)
    : source_(std::move(source)), format_(format), rate_(std::lround(source_.rate)) {
  const double nominal = source_.rate * format.rate_denominator() / format.rate_numerator() / 2;
  const bool counted = std::any_of(records.begin(), records.end(),
                                   [](const FieldRecord& one) { return one.audio_samples > 0; });
  const auto samples_in = [&](int64_t field) {
    const bool known = counted && field < std::ssize(records) && records[field].audio_samples >= 0;
    return known ? records[field].audio_samples : nominal;
  };
  const auto tolerance = static_cast<int64_t>(kToleranceSeconds * rate_);
  double position = lead_fields * nominal;
  int64_t field = 0;
  for (int64_t frame = 0; frame <= index.listed_frames(); ++frame) {
    while (field < index.fields(frame).earlier) position += samples_in(field++);
    const int64_t exact = std::llround(position) - first_sample(frame);
    const int64_t before = shifts_.empty() ? exact : shifts_.back();
    const int64_t eased = std::clamp(before, exact - tolerance, exact + tolerance);
    const bool gentle = static_cast<double>(kStretchLimit * std::abs(eased - before)) < 2 * nominal;
    shifts_.push_back(gentle ? eased : exact);
  }
}

int64_t Sound::first_sample(int64_t frame) const {
  const int64_t frames_a_second = format_.rate_numerator();
  return (frame * rate_ * format_.rate_denominator() + frames_a_second - 1) / frames_a_second;
}

int64_t Sound::file_position(int64_t frame) const {
  return first_sample(frame) + shifts_[std::min<size_t>(frame, shifts_.size() - 1)];
}

// What lies outside the file is silence.
void Sound::read_file(int64_t position, std::span<std::byte> out) const {
  const int bytes = source_.sample_bytes();
  const uint64_t offset = std::min<uint64_t>(position * bytes, source_.data_bytes);
  const size_t wanted = std::min<uint64_t>(out.size(), source_.data_bytes - offset);
  const size_t count = source_.file->read(source_.data_start + offset, out.first(wanted));
  std::fill(out.begin() + (count - count % bytes), out.end(), std::byte{});
}

std::span<const std::byte> Sound::read(int64_t frame) {
  const int bytes = source_.sample_bytes();
  const int64_t count = first_sample(frame + 1) - first_sample(frame);
  samples_.assign(count * bytes, std::byte{});
  const int64_t position = file_position(frame);
  const int64_t taken = file_position(frame + 1) - position;
  if (taken != count && kStretchLimit * std::abs(taken - count) <= count) {
    scratch_.resize((taken + 1) * bytes);
    read_file(position, scratch_);
    stretch(samples_, taken);
  } else {
    read_file(position, std::span(samples_).first(std::clamp<int64_t>(taken, 0, count) * bytes));
  }
  return samples_;
}

// Spreads `taken` samples of the scratch over `out`, by linear interpolation.
void Sound::stretch(std::span<std::byte> out, int64_t taken) const {
  const int word = source_.word_bytes;
  const int bytes = source_.sample_bytes();
  const int64_t count = std::ssize(out) / bytes;
  const auto load = [&](int64_t at) -> int64_t {
    const int spare = 32 - 8 * word;
    return static_cast<int32_t>(little_endian(&scratch_[at], word) << spare) >> spare;
  };
  for (int64_t i = 0; i < count; ++i) {
    const int64_t from = i * taken / count * bytes;
    const int64_t fraction = i * taken % count;
    for (int at = 0; at < bytes; at += word) {
      const int64_t left = load(from + at);
      const int64_t value = left + (load(from + bytes + at) - left) * fraction / count;
      std::memcpy(&out[i * bytes + at], &value, word);
    }
  }
}

}  // namespace scanline

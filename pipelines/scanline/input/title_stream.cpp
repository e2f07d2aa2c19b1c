#include "pipelines/scanline/input/title_stream.h"

#include <dvdread/dvd_reader.h>

#include <algorithm>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

constexpr int kBufferBytes = 32 * kSectorBytes;

// A sector is a pack's header and one packet, whose flags say whether it is scrambled.
bool scrambled(const uint8_t* sector) {
  constexpr int kPacket = 14;
  const uint8_t* packet = sector + kPacket + (sector[kPacket - 1] & 7);
  const bool has_flags = packet[3] == 0xbd || (packet[3] >= 0xc0 && packet[3] <= 0xef);
  return packet[0] == 0 && packet[1] == 0 && packet[2] == 1 && has_flags && (packet[6] & 0x30) != 0;
}

}  // namespace

TitleStream::TitleStream(const std::string& path, DiscTitle title)
    : path_(path), title_(std::move(title)), disc_(open_disc(path)), sectors_(kBufferBytes) {
  dvd_file_t* file = DVDOpenFile(disc_.get(), title_.set, DVD_READ_TITLE_VOBS);
  unreadable_ = file == nullptr;
  raise_faults();
  file_.reset(file, DVDCloseFile);
  auto* buffer = static_cast<uint8_t*>(av_malloc(kBufferBytes));
  const auto on_read = [](void* self, uint8_t* out, int size) {
    return static_cast<TitleStream*>(self)->read(out, size);
  };
  const auto on_seek = [](void* self, int64_t offset, int whence) {
    return static_cast<TitleStream*>(self)->seek(offset, whence);
  };
  if (buffer != nullptr)
    io_ = avio_alloc_context(buffer, kBufferBytes, 0, this, on_read, nullptr, on_seek);
  if (io_ == nullptr) throw std::bad_alloc();
}

TitleStream::~TitleStream() {
  av_freep(&io_->buffer);
  avio_context_free(&io_);
}

void TitleStream::raise_faults() const {
  if (encrypted_) {
    throw DataError(in_quotes(path_) +
                    " is encrypted, as shop-bought discs are. Only discs without "
                    "copy protection, such as those recorded at home, can be read");
  }
  if (unreadable_) {
    throw DataError(
        "title " + std::to_string(title_.number) + " of " + in_quotes(path_) +
        " cannot be read whole: a .VOB file is missing, short or damaged. Copy the disc "
        "again, or give the .VOB files one at a time");
  }
}

int TitleStream::read(uint8_t* out, int size) {
  int64_t sector = position_ / kSectorBytes;
  for (const DiscTitle::Run& run : title_.sectors) {
    if (sector >= run.count) {
      sector -= run.count;
      continue;
    }
    const int64_t wanted = std::min<int64_t>(run.count - sector, kBufferBytes / kSectorBytes);
    const ssize_t got =
        DVDReadBlocks(file_.get(), static_cast<int>(run.first + sector), wanted, sectors_.data());
    unreadable_ |= got <= 0;
    for (ssize_t n = 0; n < got; ++n) encrypted_ |= scrambled(&sectors_[n * kSectorBytes]);
    if (got <= 0 || encrypted_) return AVERROR(EIO);
    const int64_t skipped = position_ % kSectorBytes;
    const auto count = static_cast<int>(std::min<int64_t>(size, got * kSectorBytes - skipped));
    std::copy_n(&sectors_[skipped], count, out);
    position_ += count;
    return count;
  }
  return AVERROR_EOF;
}

int64_t TitleStream::seek(int64_t offset, int whence) {
  if ((whence & AVSEEK_SIZE) != 0) return title_.bytes;
  if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0) return AVERROR(EINVAL);
  return position_ = offset;
}

}  // namespace scanline::command

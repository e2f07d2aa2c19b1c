#include "pipelines/scanline/input/succession.h"

#include <algorithm>
#include <set>

namespace scanline::command {
namespace {

// A few seconds of a whole multiplex. A stream that begins later is another programme's.
constexpr int64_t kLongestPause = 16 << 20;

// Pictures may change their codec on the way, but a copied track cannot.
bool alike(const AVCodecParameters& a, const AVCodecParameters& b) {
  return a.codec_type == b.codec_type &&
         (a.codec_type == AVMEDIA_TYPE_VIDEO ||
          (a.codec_type == AVMEDIA_TYPE_AUDIO && a.codec_id == b.codec_id));
}

}  // namespace

void Succession::see(const AVPacket& packet) {
  if (packet.pos < 0) return;
  Span& span = spans_.try_emplace(packet.stream_index, Span{packet.pos, packet.pos}).first->second;
  span = {std::min(span.first, packet.pos), std::max(span.last, packet.pos)};
}

bool Succession::link(std::span<AVStream*> streams) {
  std::set<int> followed;
  for (const auto& [later, earlier] : before_) followed.insert(earlier);
  const size_t links = before_.size();
  for (const auto& [later, begins] : spans_) {
    for (const auto& [earlier, ends] : spans_) {
      const int64_t pause = begins.first - ends.last;
      if (before_.contains(later) || followed.contains(earlier) || pause <= 0 ||
          pause > kLongestPause || !alike(*streams[earlier]->codecpar, *streams[later]->codecpar)) {
        continue;
      }
      before_[later] = earlier;
      followed.insert(earlier);
    }
  }
  spans_.clear();
  return before_.size() > links;
}

}  // namespace scanline::command

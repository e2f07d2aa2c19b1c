#include "pipelines/scanline/input/playlist.h"

#include <filesystem>
#include <fstream>

#include "pipelines/scanline/av/av.h"
#include "pipelines/scanline/media/files_read.h"

namespace scanline::command {
namespace {

namespace fs = std::filesystem;

constexpr int kMaxDepth = 8;  // A list may name itself.
constexpr uintmax_t kMaxListBytes = 16 << 20;

// By FFmpeg's rules of quoting.
std::string next_word(const char*& text) {
  const std::unique_ptr<char, decltype(&av_free)> word(av_get_token(&text, " \t\r\n"), av_free);
  return word ? word.get() : "";
}

std::string named_in(std::string line, bool concat) {
  if (concat) {
    const char* text = line.c_str();
    return next_word(text) == "file" ? next_word(text) : "";
  }
  line.erase(line.find_last_not_of(" \t\r") + 1);
  if (!line.starts_with('#')) return line;
  constexpr std::string_view kKey = "URI=\"";
  const size_t key = line.find(kKey);
  if (key == std::string::npos) return "";
  line.erase(0, key + kKey.size());
  return line.substr(0, line.find('"'));
}

}  // namespace

void note_playlist(const std::string& path, int depth) {
  std::error_code unreadable;
  if (depth > kMaxDepth || fs::file_size(path, unreadable) > kMaxListBytes) return;
  std::ifstream list(path);
  std::string line(8, '\0');
  list.read(line.data(), std::ssize(line));
  const bool concat = line == "ffconcat";
  if (!concat && !line.starts_with("#EXTM3U")) return;
  for (list.seekg(0); std::getline(list, line);) {
    std::string name = named_in(line, concat);
    if (name.starts_with("file:")) name.erase(0, name.find(':') + 1);
    const std::string file = fs::path(path).parent_path() / name;
    if (name.empty() || was_read(file)) continue;
    note_read(file);
    note_playlist(file, depth + 1);
  }
}

}  // namespace scanline::command

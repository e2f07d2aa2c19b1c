#include "pipelines/scanline/box.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "common/signal/capture/companions.h"
#include "gst/shared/handles.h"
#include "pipelines/scanline/input/disc.h"

namespace scanline::command {
namespace {

namespace fs = std::filesystem;

constexpr const char* kVideoEndings =
    "3g2,3gp,asf,avi,dif,divx,dv,dvr-ms,f4v,flv,hdv,iso,m1v,m2p,m2t,m2ts,m2v,m4v,mkv,mod,mov,mp4,"
    "mpe,mpeg,"
    "mpg,mts,mxf,nut,ogm,ogv,qt,rm,rmvb,tod,trp,ts,vob,vro,webm,wmv,wtv,y4m,"
    "tbc,tbcy,cvbs,cvbsy,composite";

bool is_video(const fs::path& path) {
  const std::string ending = path.extension().string().erase(0, 1);
  return !ending.empty() && av_match_name(ending.c_str(), kVideoEndings) != 0 &&
         luma_beside(path) == path;
}

bool is_video_ts(const fs::path& folder) { return disc_folder(folder) == folder; }

// A disc goes by the name of the folder round its VIDEO_TS.
BoxItem disc_item(const fs::path& folder, const fs::path& below) {
  BoxItem item{.input = folder, .name = below, .disc = true};
  std::error_code ignored;
  fs::path named = fs::weakly_canonical(fs::absolute(folder), ignored);
  if (av_strcasecmp(named.filename().c_str(), "VIDEO_TS") == 0) {
    named = named.parent_path();
    item.name = below.parent_path();
  }
  if (item.name.empty()) item.name = named.has_filename() ? named.filename() : "disc";
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.is_regular_file(ignored)) item.bytes += entry.file_size(ignored);
  }
  return item;
}

BoxItem file_item(const fs::path& file, fs::path below) {
  std::error_code failure;
  const uintmax_t bytes = fs::file_size(file, failure);
  return {.input = file,
          .name = below.replace_extension(),
          .bytes = failure ? 0 : bytes,
          .disc = is_disc(file)};
}

struct Walk {
  std::string skipped;
  std::set<fs::path> entered;  // A link may lead in a circle.
  std::vector<BoxItem> items;

  void enter(const fs::path& folder, const fs::path& below) {
    std::error_code failure;
    if (fs::equivalent(folder, skipped, failure) ||
        !entered.insert(fs::canonical(folder, failure)).second)
      return;
    if (is_video_ts(folder)) return items.push_back(disc_item(folder, below));
    std::set<fs::path> paths;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, failure))
      paths.insert(entry.path());
    if (failure) items.push_back({.input = folder, .name = below, .fault = failure.message()});
    for (const fs::path& path : paths) {
      // Such as the ._NAME that macOS puts beside each file.
      if (path.filename().string().starts_with('.')) continue;
      const fs::file_status status = fs::status(path, failure);
      if (fs::is_directory(status)) {
        enter(path, below / path.filename());
      } else if (is_video(path) && !fs::is_other(status)) {
        items.push_back(file_item(path, below / path.filename()));
      }
    }
  }
};

// The disks of Windows and macOS take either case for the same.
std::string folded(const std::string& name) {
  const std::string valid = gst::take_string(g_utf8_make_valid(name.c_str(), -1));
  return gst::take_string(g_utf8_casefold(valid.c_str(), -1));
}

// Those that would share a name keep their endings in it: a.avi.mp4 and a.mpg.mp4. So does one
// whose name is another's with -01 or .partial after it.
void part_names(std::vector<BoxItem>& items, bool numbers) {
  std::map<std::string, int> counts;
  std::set<std::string> numbered;
  for (const BoxItem& item : items) {
    ++counts[folded(item.name)];
    if (numbers || item.disc) numbered.insert(folded(item.name));
  }
  const auto derived = [&](std::string name) {
    for (;;) {
      constexpr std::string_view kPartial = ".partial";
      if (name.ends_with(kPartial)) return true;
      const size_t dash = name.find_last_not_of("0123456789");
      if (dash == std::string::npos || name[dash] != '-') return false;
      if (numbered.contains(name.erase(dash))) return true;
    }
  };
  std::set<std::string> given;
  for (BoxItem& item : items) {
    if (counts[folded(item.name)] > 1 || derived(folded(item.name))) {
      const std::string ending = fs::path(item.input).extension();
      item.name += ending.empty() ? ".dvd" : ending;
    }
    const std::string first = item.name;
    for (int n = 2; !given.insert(folded(item.name)).second; ++n)
      item.name = first + " (" + std::to_string(n) + ")";
  }
}

}  // namespace

std::vector<BoxItem> list_box(const std::string& folder, const std::string& skipped, bool numbers) {
  std::error_code ignored;
  if (!fs::is_directory(folder, ignored)) return {file_item(folder, fs::path(folder).filename())};
  Walk walk{skipped};
  walk.enter(folder, "");
  part_names(walk.items, numbers);
  return std::move(walk.items);
}

}  // namespace scanline::command

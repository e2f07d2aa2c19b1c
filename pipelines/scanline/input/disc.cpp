#include "pipelines/scanline/input/disc.h"

#include <dvdread/ifo_read.h>
#include <dvdread/nav_read.h>
#include <gst/tag/tag.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <filesystem>

#include "pipelines/scanline/media/files_read.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

namespace fs = std::filesystem;

using IfoPtr = std::unique_ptr<ifo_handle_t, decltype(&ifoClose)>;

// Copies of discs have their names in either case. Empty if it is not there.
fs::path entry_of(const fs::path& folder, const char* name) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (av_strcasecmp(entry.path().filename().c_str(), name) == 0) return entry.path();
  }
  return {};
}

std::shared_ptr<dvd_reader_t> open_quietly(const fs::path& path) {
  // With no logger, or no pointer for it, the library prints.
  static dvd_logger_cb silent = {[](void*, dvd_logger_level_t, const char*, va_list) {}};
  dvd_reader_t* disc = DVDOpen2(&silent, &silent, path.c_str());
  return disc != nullptr ? std::shared_ptr<dvd_reader_t>(disc, DVDClose) : nullptr;
}

Time time_of(const dvd_time_t& time) {
  const auto decimal = [](int byte) { return (byte >> 4) * 10 + (byte & 15); };
  const bool pal = time.frame_u >> 6 == 1;
  const int seconds = (decimal(time.hour) * 60 + decimal(time.minute)) * 60 + decimal(time.second);
  return frames_time(seconds * (pal ? 25 : 30) + decimal(time.frame_u & 0x3f),
                     pal ? AVRational{25, 1} : AVRational{30000, 1001});
}

// Each entry is Y, Cr and Cb, by BT.601.
std::string palette_of(const pgc_t& chain) {
  std::vector<std::string> colours;
  for (int n = 0; n < 16; ++n) {
    const auto part = [&](int shift) { return static_cast<int>(chain.palette[n] >> shift & 255); };
    const double y = (part(16) - 16) * 255.0 / 219;
    const double cr = (part(8) - 128) * 255.0 / 224;
    const double cb = (part(0) - 128) * 255.0 / 224;
    const auto code = [](double value) {
      return static_cast<unsigned>(std::clamp(value + 0.5, 0.0, 255.0));
    };
    std::array<char, 32> text{};
    std::snprintf(text.data(), text.size(), "%02x%02x%02x", code(y + 1.402 * cr),
                  code(y - 0.714136 * cr - 0.344136 * cb), code(y + 1.772 * cb));
    colours.emplace_back(text.data());
  }
  return "palette: " + joined(colours, ", ") + "\n";
}

void name_languages(DiscTitle& title, const vtsi_mat_t& set, const pgc_t& chain) {
  const auto name = [&](int id, int code) {
    const std::array<char, 3> letters = {static_cast<char>(code >> 8), static_cast<char>(code)};
    const char* language = gst_tag_get_language_code_iso_639_2B(letters.data());
    if (language != nullptr) title.languages.try_emplace(id, language);
  };
  // By the format: AC-3, MPEG, LPCM and DTS.
  constexpr std::array kFirstSoundId = {0x80, 0, 0x1c0, 0x1c0, 0xa0, 0, 0x88, 0};
  constexpr int kFirstSubtitleId = 0x20;
  for (int n = 0; n < std::min<int>(set.nr_of_vts_audio_streams, 8); ++n) {
    if ((chain.audio_control[n] & 0x8000) == 0) continue;
    name(kFirstSoundId[set.vts_audio_attr[n].audio_format] + (chain.audio_control[n] >> 8 & 7),
         set.vts_audio_attr[n].lang_code);
  }
  // A wide picture has a stream for each way of showing it.
  const bool wide = set.vts_video_attr.display_aspect_ratio != 0;
  for (const int shift : wide ? std::vector{16, 8, 0} : std::vector{24}) {
    for (int n = 0; n < std::min<int>(set.nr_of_vts_subp_streams, 32); ++n) {
      if (chain.subp_control[n] >> 31 == 0) continue;
      name(kFirstSubtitleId + static_cast<int>(chain.subp_control[n] >> shift & 31),
           set.vts_subp_attr[n].lang_code);
    }
  }
}

void add_sectors(DiscTitle& title, uint32_t first, uint32_t last) {
  if (last < first) return;
  title.sectors.push_back({first, last - first + 1});
  title.bytes += int64_t{title.sectors.back().count} * kSectorBytes;
}

// An interleaved cell lies in pieces among those of other angles, and each says where the next is.
void add_cell(DiscTitle& title, const cell_playback_t& cell, dvd_reader_t* disc) {
  title.duration += time_of(cell.playback_time);
  if (cell.interleaved == 0) return add_sectors(title, cell.first_sector, cell.last_sector);
  const std::unique_ptr<dvd_file_t, decltype(&DVDCloseFile)> file(
      DVDOpenFile(disc, title.set, DVD_READ_TITLE_VOBS), DVDCloseFile);
  std::array<uint8_t, kSectorBytes> sector{};
  for (uint32_t at = cell.first_sector; file && at <= cell.last_sector;) {
    if (DVDReadBlocks(file.get(), static_cast<int>(at), 1, sector.data()) != 1) return;
    dsi_t search{};
    navRead_DSI(&search, &sector[DSI_START_BYTE]);
    add_sectors(title, at, std::min<uint32_t>(at + search.sml_pbi.ilvu_ea, cell.last_sector));
    if (search.sml_pbi.ilvu_sa == 0 || search.sml_pbi.ilvu_sa >= SRI_END_OF_CELL) return;
    at += search.sml_pbi.ilvu_sa;
  }
}

// Each chapter is a programme of a chain, and runs to the next chapter in that chain or to its end.
void read_title(DiscTitle& title, const ifo_handle_t& set, int place, dvd_reader_t* disc) {
  if (set.vts_ptt_srpt == nullptr || set.vts_pgcit == nullptr || set.vtsi_mat == nullptr ||
      place < 1 || place > set.vts_ptt_srpt->nr_of_srpts) {
    return;
  }
  const ttu_t& parts = set.vts_ptt_srpt->title[place - 1];
  for (int n = 0; n < parts.nr_of_ptts; ++n) {
    const ptt_info_t part = parts.ptt[n];
    if (part.pgcn < 1 || part.pgcn > set.vts_pgcit->nr_of_pgci_srp) continue;
    const pgc_t* chain = set.vts_pgcit->pgci_srp[part.pgcn - 1].pgc;
    if (chain == nullptr || chain->program_map == nullptr || chain->cell_playback == nullptr ||
        part.pgn < 1 || part.pgn > chain->nr_of_programs) {
      continue;
    }
    if (title.chapters.empty()) {
      title.palette = palette_of(*chain);
      name_languages(title, *set.vtsi_mat, *chain);
    }
    title.chapters.push_back({title.duration, title.bytes});
    const int next =
        n + 1 < parts.nr_of_ptts && parts.ptt[n + 1].pgcn == part.pgcn ? parts.ptt[n + 1].pgn : 0;
    const int end = next > part.pgn && next <= chain->nr_of_programs ? chain->program_map[next - 1]
                                                                     : chain->nr_of_cells + 1;
    for (int cell = std::max<int>(chain->program_map[part.pgn - 1], 1);
         cell < end && cell <= chain->nr_of_cells; ++cell) {
      const cell_playback_t& played = chain->cell_playback[cell - 1];
      const bool other_angle =
          played.block_type == BLOCK_TYPE_ANGLE_BLOCK && played.block_mode != BLOCK_MODE_FIRST_CELL;
      if (!other_angle) add_cell(title, played, disc);
    }
  }
}

}  // namespace

std::string DiscTitle::text() const {
  return std::to_string(number) + " (" + clock_text(duration) + ", " +
         count_text(std::ssize(chapters), "chapter") + ")";
}

std::string disc_folder(const std::string& path) {
  if (av_strcasecmp(fs::path(path).filename().c_str(), "VIDEO_TS.IFO") == 0)
    return fs::absolute(path).parent_path();
  for (const fs::path& folder : {fs::path(path), entry_of(path, "VIDEO_TS")}) {
    if (!folder.empty() && !entry_of(folder, "VIDEO_TS.IFO").empty()) return folder;
  }
  return {};
}

bool is_disc(const std::string& path) {
  return av_strcasecmp(fs::path(path).extension().c_str(), ".iso") == 0 ||
         !disc_folder(path).empty();
}

std::shared_ptr<dvd_reader_t> open_disc(const std::string& path) {
  const fs::path folder = disc_folder(path);
  std::error_code failure;
  if (!fs::exists(path, failure)) check(AVERROR(ENOENT), "cannot read " + in_quotes(path));
  note_read(path);
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, failure))
    note_read(entry.path());
  std::shared_ptr<dvd_reader_t> disc = open_quietly(folder.empty() ? fs::path(path) : folder);
  if (!disc)
    throw DataError(
        in_quotes(path) +
        " is not a video DVD; if it holds video files, mount or unpack it and give those");
  return disc;
}

std::vector<DiscTitle> disc_titles(const std::string& path) {
  const std::shared_ptr<dvd_reader_t> disc = open_disc(path);
  const IfoPtr top(ifoOpen(disc.get(), 0), ifoClose);
  std::vector<DiscTitle> titles;
  for (int n = 0; top && top->tt_srpt != nullptr && n < top->tt_srpt->nr_of_srpts; ++n) {
    const title_info_t listed = top->tt_srpt->title[n];
    DiscTitle& title = titles.emplace_back(DiscTitle{.number = n + 1, .set = listed.title_set_nr});
    const IfoPtr set(ifoOpen(disc.get(), title.set), ifoClose);
    if (set) read_title(title, *set, listed.vts_ttn, disc.get());
  }
  if (titles.empty()) {
    throw DataError(
        "the list of titles of " + in_quotes(path) +
        " cannot be read; finalise the disc in its recorder, or give its .VOB files one at a time");
  }
  return titles;
}

const DiscTitle& choose_title(const std::vector<DiscTitle>& titles, int number,
                              const std::string& path) {
  if (number > std::ssize(titles)) {
    throw DataError(in_quotes(path) + " has only " + count_text(std::ssize(titles), "title") +
                    "; scanline inspect lists them");
  }
  const DiscTitle& title =
      number > 0 ? titles[number - 1] : *std::ranges::max_element(titles, {}, &DiscTitle::duration);
  if (title.sectors.empty()) {
    throw DataError("title " + std::to_string(title.number) + " of " + in_quotes(path) +
                    " cannot be read, as its .IFO file is missing or damaged; try its .VOB files");
  }
  return title;
}

std::string palette_beside(const std::string& vob) {
  std::string name = fs::path(vob).filename();
  const auto digit = [&](size_t at) { return g_ascii_digit_value(name[at]); };
  if (name.size() != sizeof("VTS_01_1.VOB") - 1 ||
      av_stristart(name.c_str(), "VTS_", nullptr) == 0 || digit(4) < 0 || digit(5) < 0) {
    return "";
  }
  const std::shared_ptr<dvd_reader_t> disc = open_quietly(fs::absolute(vob).parent_path());
  const IfoPtr set(disc ? ifoOpen(disc.get(), 10 * digit(4) + digit(5)) : nullptr, ifoClose);
  const bool has_chain = set && set->vts_pgcit != nullptr && set->vts_pgcit->nr_of_pgci_srp > 0 &&
                         set->vts_pgcit->pgci_srp[0].pgc != nullptr;
  return has_chain ? palette_of(*set->vts_pgcit->pgci_srp[0].pgc) : "";
}

}  // namespace scanline::command

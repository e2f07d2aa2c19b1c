#include "pipelines/scanline/input/capture_source.h"
#include "pipelines/scanline/input/file_source.h"
#include "pipelines/scanline/input/sequence_source.h"
#include "pipelines/scanline/input/source.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

std::unique_ptr<Source> open_title(const InputSettings& settings) {
  const std::vector<DiscTitle> titles = disc_titles(settings.path);
  const DiscTitle& chosen = choose_title(titles, settings.title, settings.path);
  auto source =
      std::make_unique<FileSource>(settings, std::make_unique<TitleStream>(settings.path, chosen));
  std::vector<std::string> others;
  for (const DiscTitle& title : titles) {
    source->contents().titles.push_back(title.text());
    if (&title != &chosen) others.push_back("title " + title.text());
  }
  if (!others.empty() && !settings.every_title) {
    source->contents().notes.push_back(
        "This is title " + std::to_string(chosen.number) + ". Left out: " + listed(others) +
        "; --title picks another, and --title all makes a file of each.");
  }
  return source;
}

std::unique_ptr<Source> open_by_kind(const InputSettings& settings) {
  if (is_disc(settings.path)) return open_title(settings);
  if (is_sequence(settings.path)) return std::make_unique<SequenceSource>(settings);
  if (is_capture(settings)) return std::make_unique<CaptureSource>(settings);
  return std::make_unique<FileSource>(settings);
}

}  // namespace

std::unique_ptr<Source> open_source(const InputSettings& settings) {
  std::unique_ptr<Source> source = open_by_kind(settings);
  const Contents& contents = source->contents();
  const auto refuse = [&](bool wrong, const std::string& option, const std::string& kind) {
    if (wrong && !settings.in_batch) {
      throw UsageError(option + " is for " + kind + ", which " + in_quotes(settings.path) +
                       " is not; leave it out");
    }
  };
  refuse(!settings.capture.given.empty() && !contents.true_fields, settings.capture.given,
         "a .tbc or .cvbs capture");
  refuse((settings.title > 0 || settings.every_title) && contents.titles.empty(), "--title",
         "a DVD");
  refuse(settings.rate && !contents.numbered, "--input-rate",
         "numbered pictures, as scan_%04d.dpx");
  return source;
}

}  // namespace scanline::command

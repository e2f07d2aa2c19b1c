#include "pipelines/scanline/options.h"

#include <algorithm>
#include <cstdio>

#include "gst/chain/repairs.h"
#include "pipelines/scanline/help.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/option_table.h"

namespace scanline::command {
namespace {

constexpr const char* kUsualTaps = "-1,5,5,-1";

std::nullopt_t print(const std::string& text) {
  std::fputs(text.c_str(), stdout);
  return std::nullopt;
}

std::string verb_names() {
  std::vector<std::string> names;
  for (const VerbText& verb : verb_table()) names.emplace_back(verb.name);
  return listed(names);
}

const Option& find_option(const std::string& name, Options& options) {
  for (const OptionGroup& group : option_table()) {
    const auto found = std::ranges::find(group.options, name.substr(2), &Option::name);
    if (found == group.options.end()) continue;
    if (group.of_captures) options.input.capture.given = name;
    return *found;
  }
  throw UsageError("there is no option " + in_quotes(name));
}

// Reads the option at `index`, and moves that on to its value if it is the next word.
void read_option(const std::vector<std::string>& words, size_t& index, Options& options) {
  const std::string& word = words[index];
  const size_t equals = word.find('=');
  const std::string name = word.substr(0, equals);
  const Option& option = find_option(name, options);
  if ((option.verbs & bit_of(options.verb)) == 0) throw UsageError(words[0] + " takes no " + name);
  const bool attached = equals != std::string::npos;
  const bool takes_value = *option.value != 0;
  if (attached && !takes_value) throw UsageError(name + " takes no value");
  if (takes_value && !attached && ++index == words.size())
    throw UsageError(name + " needs a value");
  try {
    option.set(options, attached ? word.substr(equals + 1) : words[index]);
  } catch (const UsageError& error) {
    throw UsageError(name + " " + error.what());
  }
}

void settle_wishes(Options& options) {
  chain::Wishes& wishes = options.wishes;
  const bool still = options.verb == Verb::kStill;
  wishes.goal = still                           ? chain::Goal::kStill
                : options.verb == Verb::kExport ? chain::Goal::kMaster
                                                : chain::Goal::kRestore;
  wishes.denoise = options.denoise.value_or(still ? 0 : 1);
  wishes.sharpen = options.sharpen.value_or(false);
  if (!wishes.taps.empty() && wishes.method.empty()) wishes.method = "custom";
  if (wishes.method == "custom" && wishes.taps.empty() && !still) wishes.taps = kUsualTaps;

  options.sound.master = options.verb == Verb::kExport;
  options.input.shape.assumes_television = options.verb != Verb::kExport;

  // --denoise off promises the samples.
  const bool repairs = wishes.goal == chain::Goal::kRestore && wishes.denoise > 0;
  try {
    wishes.repairs = chain::read_repairs(options.repair.value_or(repairs ? "auto" : "off"));
  } catch (const SettingError& error) {
    throw UsageError(as_option(error));
  }
  const auto leave_out = [&](bool wished, const char* repair) {
    if (wished && wishes.repair(repair) == chain::Use::kAuto) wishes.repairs.erase(repair);
  };
  leave_out(!options.input.capture.repair_dropouts, "spots");
  leave_out(options.input.capture.full_raster, "edges");
  leave_out(options.input.capture.full_raster, "jitter");
  leave_out(options.sharpen == false, "detail");
}

}  // namespace

std::optional<Options> parse_options(const std::vector<std::string>& words) {
  const auto asks_help = [](const std::string& word) { return word == "--help" || word == "-h"; };
  if (words.empty()) throw UsageError("say what to do: one of " + verb_names());
  if (asks_help(words[0]) || words[0] == "help") return print(help_text(kEveryVerb));
  if (words[0] == "--man-page") return print(man_page());
  if (words[0] == "--version") return print("scanline " SCANLINE_VERSION "\n");
  const auto verb = std::ranges::find(verb_table(), words[0], &VerbText::name);
  if (verb == verb_table().end())
    throw UsageError(in_quotes(words[0]) + " is not one of " + verb_names());

  Options options{.verb = Verb(verb - verb_table().begin())};
  std::vector<std::string> operands;
  bool only_operands = false;
  for (size_t index = 1; index < words.size(); ++index) {
    const std::string& word = words[index];
    if (!only_operands && asks_help(word)) return print(help_text(bit_of(options.verb)));
    if (only_operands || !word.starts_with("--")) {
      operands.push_back(word);
    } else if (word == "--") {
      only_operands = true;
    } else {
      read_option(words, index, options);
    }
  }
  if (operands.size() != (options.verb == Verb::kInspect ? 1 : 2)) {
    throw UsageError(std::string("the call is: scanline ") + verb->name + " " + verb->operands);
  }
  if (options.from.value_or(0) >= options.to) throw UsageError("--to must be later than --from");
  options.input.path = operands[0];
  if (operands.size() > 1) options.output.path = operands[1];
  settle_wishes(options);
  return options;
}

}  // namespace scanline::command

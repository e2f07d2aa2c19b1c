#include "gst/chain/repairs.h"

#include <algorithm>

#include "common/base/errors.h"
#include "gst/chain/stage.h"
#include "gst/chain/words.h"

namespace scanline::chain {

std::map<std::string, Use> read_repairs(const std::string& list) {
  const std::vector<std::string> names = repair_names();
  std::map<std::string, Use> repairs;
  for (size_t start = 0; start <= list.size();) {
    const size_t end = std::min(list.find(',', start), list.size());
    const std::string word = list.substr(start, end - start);
    const bool left_out = word.starts_with('-');
    const std::string name = word.substr(left_out ? 1 : 0);
    // A list that begins by leaving one out has the others to leave it from.
    if (word == "auto" || (left_out && start == 0)) {
      for (const std::string& each : names) repairs.try_emplace(each, Use::kAuto);
    }
    if (std::ranges::count(names, name) > 0) {
      repairs[name] = left_out ? Use::kOff : Use::kOn;
    } else if (word != "auto" && list != "off") {
      throw SettingError(
          "repair", "needs auto, off, or some of " + joined(names, ",") + "; not '" + word + "'");
    }
    start = end + 1;
  }
  return repairs;
}

}  // namespace scanline::chain

// A tape's dropouts, in its fields, and a film's dust, in its pictures: spotclean.
#include "common/restore/spots/finder.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/stages/sampling.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

using spots::Blob;

// The survey counts only the spots that could hardly be anything else.
constexpr float kMinContrast = 20;
constexpr int kMinSpots = 6;

bool is_streak(const Blob& blob) {
  return blob.seen_again == 0 && blob.width() >= 16 && blob.area < 2.5 * blob.width();
}
bool is_speck(const Blob& blob) { return blob.width() < 5 * blob.height() && blob.area >= 3; }

struct Search {
  spots::Kind kind;
  Split split;
  bool (*counts)(const Blob&);
  float min_score;
  double min_rate;   // For each frame,
  double min_share;  // and of the frames that have any.
  const char* fault;
  const char* sound;
};
constexpr Search kDropouts = {spots::Kind::kTape, Split::kFields, is_streak, 5, 0.12, 0.08,
                              "dropouts",         "no dropouts"};
constexpr Search kDust = {spots::Kind::kFilm, Split::kTopField, is_speck, 3, 0.7, 0.4, "dust",
                          "no dust"};

class SpotMeter final : public Meter {
 public:
  explicit SpotMeter(const Search& search) : search_(search) {}

  void see(const FrameWindow& window, const Workers& workers) override {
    if (!sampling_.takes_next() || window.previous == nullptr || window.next == nullptr) return;
    finder_.find(window, search_.split, {.kind = search_.kind}, workers);
    const int before = sure_;
    for (const spots::Spots& view : finder_.spots()) {
      for (const Blob* blob : view.found) {
        sure_ += blob->score >= search_.min_score && std::abs(blob->contrast) >= kMinContrast &&
                 search_.counts(*blob);
        ++all_;
      }
    }
    ++frames_;
    marked_frames_ += sure_ > before ? 1 : 0;
  }

  void end_run() override { sampling_.end_run(); }

  // The scan is not known yet, so dust is not said to make a film until it is read.
  void note(Findings& findings) const override {
    if (is_tape() && plain()) findings.medium = Medium::kTape;
  }

  Reading read(const Findings& findings) const override {
    // Dust lies on whole pictures. In video, it could only be something in the scene.
    const bool found = plain() && (is_tape() || findings.tally.type() != ScanType::kInterlaced);
    const double rate = found ? static_cast<double>(all_) / frames_ : 0;
    return {.found = found,
            .figures = {{"per_frame", rate}},
            .fault = found ? search_.fault : search_.sound,
            .measure = found ? number_text(rate, 1) + " in each frame" : ""};
  }

 private:
  bool is_tape() const { return search_.kind == spots::Kind::kTape; }
  bool plain() const {
    return sure_ >= std::max<double>(kMinSpots, search_.min_rate * frames_) &&
           marked_frames_ >= search_.min_share * frames_;
  }

  const Search& search_;
  spots::SpotFinder finder_;
  Sampling sampling_;
  int frames_ = 0;
  int marked_frames_ = 0;
  int sure_ = 0;
  int all_ = 0;
};

// When it is asked for and nothing was found, fields are taken for a tape and frames for a film.
std::optional<Step> dropouts_rule(const Findings& findings, const Wishes& wishes,
                                  const Shape& takes) {
  const Use use = wishes.repair("spots");
  const bool found = findings.reading("dropouts").found;
  const bool wanted = findings.medium == Medium::kTape || (use == Use::kOn && takes.interlaced());
  if (use == Use::kOff || !wanted) return std::nullopt;
  Step step{.element = "spotclean",
            .properties = scan_properties(takes),
            .makes = takes,
            .words = found ? "fill the dropouts" : "fill any dropouts"};
  // A film's frames were still two fields on the tape.
  if (!takes.interlaced()) step.properties.push_back({"mode", "interlaced"});
  step.properties.push_back({"kind", "tape"});
  return step;
}

std::optional<Step> dust_rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  const Use use = wishes.repair("spots");
  const bool found = findings.reading("dust").found;
  const bool pictures = findings.tally.type() != ScanType::kInterlaced;
  const bool film =
      pictures && findings.medium != Medium::kTape && findings.reading("flicker").found;
  if (use == Use::kOff || !(found || film || (use == Use::kOn && pictures))) return std::nullopt;
  return Step{.element = "spotclean",
              .properties = {{"kind", "film"}},
              .makes = takes,
              .words = found ? "remove the dust" : "remove any dust"};
}

std::string summary(const std::string& things, double mean, double peak) {
  if (peak == 0) return "";
  return things + " were filled: " + number_text(mean, 1) + " in each frame on average, and " +
         number_text(peak, 0) + " at most.";
}

}  // namespace

Stage dropouts_stage() {
  return {
      .name = "dropouts",
      .repair = "spots",
      .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<SpotMeter>(kDropouts); },
      .rule = dropouts_rule,
      .gauge = {.property = "current-spots",
                .summary = [](double mean, double peak) { return summary("Dropouts", mean, peak); },
                .event = "dropouts",
                .event_from = 3}};
}

Stage dust_stage() {
  return {.name = "dust",
          .repair = "spots",
          .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<SpotMeter>(kDust); },
          .rule = dust_rule,
          .gauge = {.property = "current-spots", .summary = [](double mean, double peak) {
                      return summary("Specks of dust", mean, peak);
                    }}};
}

}  // namespace scanline::chain

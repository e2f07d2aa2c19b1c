#include "gst/elements.h"
#include "gst/linedouble/caps.h"
#include "gst/linedouble/film_output.h"

namespace scanline::gst {
namespace linedouble {
namespace {

ScanType with_order(const Verdict& verdict) {
  if (verdict.type != ScanType::kInterlaced) return verdict.type;
  if (!verdict.order_known) return ScanType::kUnknown;
  return verdict.top_first ? ScanType::kTopFirst : ScanType::kBottomFirst;
}

class LineDouble final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection from, GstCaps* caps) const override {
    return other_side_caps(store.snapshot(), from, caps);
  }

  bool film() const { return settings().output == Raster::kFilm; }
  // Whether the pictures were asked to decide something.
  bool detects() const {
    return film() || settings().mode == FieldMode::kDetect ||
           settings().order == FieldOrderChoice::kDetect;
  }

  RateRatio choose_rate(const Stream& in) {
    const Settings& now = settings();
    const auto first_taken = [&](RateRatio best, RateRatio other) {
      return peer_accepts(output_caps(now, in, best).get()) ? best : other;
    };
    if (film()) {
      film_.configure(in);
      return film_.pulldown() ? first_taken(kPulldownRate, kFrameRate)
                              : first_taken(kFrameRate, kPulldownRate);
    }
    if (now.output == Raster::kInterlaced) return kFrameRate;
    if (now.fields == Fields::kAuto) return first_taken(kFieldRate, kFrameRate);
    return now.fields == Fields::kAll ? kFieldRate : kFrameRate;
  }

  Plan plan(const Stream& in) override {
    const Settings& now = settings();
    doubler_.configure(now);
    // The film's grid would stand still while frames left by another way.
    if (!film() || now.mode == FieldMode::kDisabled) film_.restart();
    if (now.mode == FieldMode::kDisabled || !(in.interlaced() || now.takes_all() || film())) {
      return {.passthrough = true};
    }
    rate_ = choose_rate(in);
    format_ = in.format;
    const bool may_guess_order =
        now.order == FieldOrderChoice::kAuto && !in.alternate() &&
        GST_VIDEO_INFO_FIELD_ORDER(&in.video) == GST_VIDEO_FIELD_ORDER_UNKNOWN;
    const bool studies = detects() || now.gated() || may_guess_order;
    // Five frames are a whole cycle of 3:2. A picture of film may end in the next frame.
    const int ahead = !now.lookahead ? film() : detects() ? FrameWindow::kReach : now.gated();
    Plan plan{.caps = output_caps(now, in, rate_),
              .pacing = film() || rate_ == kFieldRate ? Pacing::kPerField : Pacing::kPerFrame,
              .previous = studies || now.method != DoublingMethod::kBob,
              .next = ahead,
              .studies = studies};
    now.force(plan);
    return plan;
  }

  bool passes(const Frame& frame) const override {
    return !frame.interlaced() && settings().output == Raster::kProgressive;
  }

  Scan study(const FrameWindow& window, const InputFrame& source) override {
    const Settings& now = settings();
    const bool finds_order = source.fields > 1 && source.buffer_count() == 1 &&
                             (now.order == FieldOrderChoice::kDetect ||
                              (now.order == FieldOrderChoice::kAuto && !source.order_stated));
    if (!finds_order && !detects() && !now.gated()) return window.current->scan;
    ScanDetector& detector = doubler_.detector();
    const Verdict& verdict = detector.judge(window, workers(), !source.interlaced);
    report(with_order(verdict), source.pts);
    if (film() && film_.follow(window, verdict)) replan();
    if (now.mode == FieldMode::kDetect && !film()) {
      // At the frame rate a field is lost for good, so a progressive flag yields only to proof.
      const bool believed = !source.interlaced && rate_ == kFrameRate;
      const bool whole = believed ? !verdict.split || !detector.shows_teeth(window.current->picture)
                                  : verdict.whole && !detector.combing(window, 0, true);
      if (whole) return Scan::kProgressive;
    }
    if (!finds_order || !window.current->interlaced()) return window.current->scan;
    return verdict.top_first ? Scan::kTopFirst : Scan::kBottomFirst;
  }

  void report(ScanType scan, GstClockTime time) {
    if (scan == ScanType::kUnknown || scan == std::exchange(detected_, scan)) return;
    store.report(&Settings::detected, scan);
    auto* values =
        static_cast<GEnumClass*>(g_type_class_peek(g_type_from_name("GstLineDoubleScan")));
    const char* name = g_enum_get_value(values, static_cast<int>(scan))->value_nick;
    log_info("From " + time_text(time) + " the pictures are " + name);
    g_object_notify(G_OBJECT(element()), "detected-scan");
    GstStructure* fields = gst_structure_new("linedouble", "detected-scan", G_TYPE_STRING, name,
                                             "timestamp", GST_TYPE_CLOCK_TIME, time, nullptr);
    gst_element_post_message(element(), gst_message_new_element(GST_OBJECT(element()), fields));
  }

  void choose(const FrameWindow& window, std::vector<Moment>& moments) override {
    if (!film()) return;
    film_.choose(window, doubler_.detector().judge(window, workers()), rate_ == kPulldownRate,
                 reverse(), moments);
  }

  void render(const FrameWindow& window, const Moment& moment, const Picture& out) override {
    const Frame& frame = *window.current;
    if (settings().output == Raster::kInterlaced)
      return doubler_.interlaced(window, out, workers());
    if (!frame.interlaced()) return copy_picture(frame.picture, out, workers());
    if (film()) return doubler_.film(window, moment.field, out, workers());
    if (rate_ == kFieldRate) return doubler_.progressive(window, moment.field, out, workers());
    const int wanted = settings().fields == Fields::kBottom ? 1 : 0;
    doubler_.single_rate(window, frame.fields > 1 && frame.parity(0) != wanted, out, workers());
  }

  void mark(GstBuffer* buffer, int /*part*/) override {
    const Flow* flow = doubler_.take_flow();
    if (flow == nullptr || rate_ != kFieldRate) return;
    auto vectors = std::make_shared<motion::MotionField>();
    vectors->cover(format_.width, format_.height);
    flow->to_frame_motion(1, *vectors);
    set_motion(buffer,
               {format_.width, format_.height, motion::Rows::kAll, buffer->pts,
                buffer->pts + buffer->duration},
               std::move(vectors));
  }

  void forget() override {
    doubler_.detector().forget();
    film_.restart();
  }

  void stopped() override {
    Filter::stopped();
    film_ = {};
    store.report(&Settings::detected, detected_ = ScanType::kUnknown);
  }

  LineDoubler doubler_;
  FilmOutput film_;
  RateRatio rate_;
  PictureFormat format_;
  ScanType detected_ = ScanType::kUnknown;
};

}  // namespace
}  // namespace linedouble

bool register_linedouble(GstPlugin* plugin) {
  return register_element<linedouble::LineDouble>(
      plugin,
      {.name = "linedouble",
       .type_name = "GstLineDouble",
       .long_name = "Line doubler",
       .classification = "Filter/Effect/Video/Deinterlace",
       .description = "Deinterlaces, recovers film, or doubles the lines of an interlaced raster "
                      "(after patent ES 470701)",
       .sink_caps = same_format_template(),
       .src_caps = same_format_template(2 * kMaxPictureSize)});
}

}  // namespace scanline::gst

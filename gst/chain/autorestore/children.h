// An element for each stage that a player can use, linked once. A plan is carried out by their
// properties, and those that it leaves out are bypassed, so nothing is relinked while playing.
#pragma once

#include "gst/chain/plan.h"
#include "gst/shared/stream.h"

namespace scanline::chain {

// What is settled by the caps on either side, and never by the pictures.
struct RatePolicy {
  bool film = false;        // Downstream wants the film's own rate.
  bool frame_rate = false;  // Twice the rate would be of no use.
  bool on_gpu = false;
  bool operator==(const RatePolicy&) const = default;
};

class Children {
 public:
  explicit Children(GstBin* bin);

  GstElement* first() const { return children_.front().element; }
  GstElement* last() const { return children_.back().element; }
  GstElement* deinterlacer() const { return deinterlacer_; }

  // From any thread.
  void set_rate(const RatePolicy& choice);
  void set_all(const Property& property);

  // These are for the streaming thread. With no wishes, the fields are only woven.
  void follow(Findings findings, const std::optional<Wishes>& wishes);
  GstClockTime latency() const;

  // That of every stage that these wishes allow, at its best.
  static GstClockTime longest_latency(const Wishes& wishes, const RatePolicy& choice,
                                      const gst::Stream& in);

 private:
  struct Child {
    const Stage* stage;
    GstElement* element;
    std::vector<Property> set;
  };

  void carry_out(const Plan& plan, const std::string& method);

  std::vector<Child> children_;
  GstElement* deinterlacer_ = nullptr;
};

}  // namespace scanline::chain

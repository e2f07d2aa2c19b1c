#include "tests/support/faults.h"

#include <stdexcept>

namespace scanline::test::faults {

double gauss(int a, int b, int c, int d) {
  const int bits = scatter(a, b, c, d, (1 << 30) - 1);
  return ((bits & 1023) + (bits >> 10 & 1023) + (bits >> 20) - 1534.5) / 512;
}

double ground(double x, double y) {
  static const auto kKnots = [] {
    std::vector<double> knots(128 * 128);
    for (int i = 0; i < std::ssize(knots); ++i) knots[i] = scatter(i, 1, 2, 3, 1000) / 500.0 - 1;
    return knots;
  }();
  const auto hills = [knots = kKnots.data()](double u, double v) {
    const int i = static_cast<int>(u += 1024);
    const int j = static_cast<int>(v += 1024);
    const double s = (u - i) * (u - i) * (3 - 2 * (u - i));
    const double* upper = knots + (j & 127) * 128;
    const double* lower = knots + ((j + 1) & 127) * 128;
    const double above = upper[i & 127] + s * (upper[(i + 1) & 127] - upper[i & 127]);
    const double below = lower[i & 127] + s * (lower[(i + 1) & 127] - lower[i & 127]);
    return above + (v - j) * (below - above);
  };
  return 120 + 40 * hills(x / 23, y / 19) + 30 * hills(x / 5, y / 7 + 64);
}

Light panning(double across, double down) {
  return [=](int x, int y, int time) { return ground(x - across * time, y - down * time); };
}

Light noisy(const Light& light, double sigma) {
  return [=](int x, int y, int time) { return light(x, y, time) + sigma * gauss(0, x, y, time); };
}

Scene in_grey(const Light& light) {
  return [=](int c, int x, int y, int time) {
    return c == 0 ? std::clamp<int>(std::lround(light(x, y, time)), 0, 255) : 128;
  };
}

Trial attempt(const std::string& launch, const Scene& scene, const Take& take) {
  const std::string caps =
      video_caps(take.format, kWidth, kHeight, take.interlaced ? kTopFirst : "");
  Harness harness(launch, caps);
  Trial trial;
  std::vector<BufferPtr> sent;
  for (int index = 0; index < take.frames; ++index) {
    sent.push_back(harness.frame(take.interlaced ? woven(scene, index) : instant(scene, index)));
    trial.in.emplace_back(video_info(caps), sent.back().get());
    if (harness.push(BufferPtr(gst_buffer_ref(sent.back().get()))) != GST_FLOW_OK) {
      throw std::runtime_error(launch + " refused a frame");
    }
  }
  if (take.reading != nullptr) {
    const gst::ObjectPtr<GstElement> element(
        gst_harness_find_element(harness.get(), launch.substr(0, launch.find(' ')).c_str()));
    g_object_get(element.get(), take.reading, &trial.reading, nullptr);
  }
  const std::vector<BufferPtr> made = harness.finish();
  if (made.size() != sent.size()) throw std::runtime_error(launch + " lost or made a frame");
  for (size_t index = 0; index < made.size(); ++index) {
    trial.out.emplace_back(harness.out_info(), made[index].get());
    const auto memory = [](const BufferPtr& buffer) {
      return gst_buffer_peek_memory(buffer.get(), 0);
    };
    if (memory(made[index]) == memory(sent[index])) ++trial.untouched;
  }
  return trial;
}

Trial attempt(const std::string& launch, const Light& light, const Take& take) {
  return attempt(launch, in_grey(light), take);
}

double error_of(const Image& frame, const Image::Painter& truth, int component) {
  return std::sqrt(compare(frame, truth, 16, component).mean_square);
}

}  // namespace scanline::test::faults

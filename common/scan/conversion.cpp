#include "common/scan/conversion.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace scanline {
namespace {

// Calls read(at), where at(x, y) is the brightness in 8-bit codes.
template <class Read>
void with_brightness(const Picture& picture, const Read& read) {
  with_sample_type(picture.format, [&]<class T>(T) {
    const auto plane = picture.plane<const T>(picture.format.model == ColourModel::kRgb ? 1 : 0);
    const float scale = 1.F / static_cast<float>(picture.format.code_size());
    read([&](int x, int y) { return scale * static_cast<float>(plane.row(y)[x]); });
  });
}

constexpr int kColumns = 32;
using Columns = std::vector<std::array<float, kColumns>>;

// The mean power of a wave down the columns, at so many cycles to their height.
float power_at(const Columns& rows, int cycles) {
  const auto height = static_cast<double>(rows.size());
  const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi * cycles / height);
  std::complex<double> wave = 1;
  std::array<float, kColumns> real{};
  std::array<float, kColumns> imaginary{};
  for (const auto& row : rows) {
    for (int x = 0; x < kColumns; ++x) {
      real[x] += row[x] * static_cast<float>(wave.real());
      imaginary[x] += row[x] * static_cast<float>(wave.imag());
    }
    wave *= turn;
  }
  float sum = 0;
  for (int x = 0; x < kColumns; ++x) sum += real[x] * real[x] + imaginary[x] * imaginary[x];
  return sum / static_cast<float>(kColumns * height);
}

// One field's slopes across, at a grid of places. Both fields' filters have the same centre.
std::vector<float> slopes_of(const Picture& picture, int parity) {
  constexpr int kRows = 20;
  constexpr int kPlaces = 160;
  constexpr int kSpan = 2;  // Wider than a codec's or a tape's finest noise.
  constexpr std::array<float, 3> kTaps = {1 / 16.F, 10 / 16.F, 5 / 16.F};
  const PictureFormat& format = picture.format;
  std::vector<float> slopes;
  float brightness = 1;
  with_brightness(picture, [&](const auto& at) {
    for (int top = 0; top + 6 <= format.height; top += 2 * (format.height / (2 * kRows) + 1)) {
      for (int x = 0; x + kSpan < format.width; x += format.width / kPlaces + 1) {
        float slope = 0;
        for (int i = 0; i < 3; ++i) {
          const int y = parity == 0 ? top + 2 * i : top + 5 - 2 * i;
          slope += kTaps[i] * (at(x + kSpan, y) - at(x, y));
          brightness += kTaps[i] * at(x, y);
        }
        slopes.push_back(slope);
      }
    }
  });
  // Or flicker would pass for a change of detail.
  for (float& slope : slopes) slope *= static_cast<float>(slopes.size()) / brightness;
  return slopes;
}

}  // namespace

void ScaledCombMeter::see(const Picture& picture, const Picture& next) {
  // The stripes' power against that of waves some way to either side, and a floor in squared codes.
  constexpr float kPeak = 4;
  constexpr float kMinPower = 5;
  constexpr int kAside = 30;
  constexpr float kMinChange = 2;
  const int height = picture.format.height;
  // The change from frame to frame, so that blinds and weaves that stand still are left out.
  Columns rows(height);
  float change = 0;
  with_brightness(picture, [&](const auto& first) {
    with_brightness(next, [&](const auto& second) {
      for (int y = 0; y < height; ++y) {
        for (int column = 0; column < kColumns; ++column) {
          const int x = (2 * column + 1) * picture.format.width / (2 * kColumns);
          rows[y][column] = second(x, y) - first(x, y);
          change += rows[y][column] * rows[y][column];
        }
      }
    });
  });
  if (change < kMinChange * static_cast<float>(height * kColumns)) return;
  ++moving_;
  for (size_t index = 0; index < kHeights.size(); ++index) {
    // In a lower picture they come as an alias. Near the line rate they would be plain interlace.
    const int cycles = std::abs((kHeights[index] / 2 + height / 2) % height - height / 2);
    if (cycles < 2 * kAside || 2 * (cycles + kAside) > height) continue;
    const float aside = (power_at(rows, cycles - kAside) + power_at(rows, cycles + kAside)) / 2;
    const float power = power_at(rows, cycles);
    striped_[index] += power > kPeak * aside + kMinPower;
  }
}

int ScaledCombMeter::former_height() const {
  constexpr int kMinFrames = 3;
  const auto most = std::ranges::max_element(striped_);
  // Film in pulldown combs in two frames of five.
  return *most >= kMinFrames && 3 * *most > moving_ ? kHeights[most - striped_.begin()] : 0;
}

void BlendMeter::Series::add(std::vector<float> slopes) {
  recent.push_back(std::move(slopes));
  if (recent.size() > 3) recent.pop_front();
  if (recent.size() < 3) return;
  float detail = 0;
  float from_mean = 0;
  float motion = 0;
  for (size_t i = 0; i < recent[1].size(); ++i) {
    const float bend = recent[1][i] - (recent[0][i] + recent[2][i]) / 2;
    detail += recent[1][i] * recent[1][i];
    from_mean += bend * bend;
    motion += (recent[2][i] - recent[0][i]) * (recent[2][i] - recent[0][i]);
  }
  // With less motion than this, a mixture looks like any picture between the two.
  constexpr float kMinMotion = 0.05F;
  if (motion <= kMinMotion * detail) return run.clear();
  run.push_back({detail, from_mean / motion, motion});

  // From 50 to 60 a second, an unmixed picture is within three of any other.
  constexpr int kAround = 3;
  if (std::ssize(run) <= 2 * kAround) return;
  const auto centre = run.end() - 1 - kAround;
  const auto plainer = [&](const Measures& other) {
    // Half and half loses a tenth to a quarter of the motion, and never over half of the detail.
    constexpr float kMinLoss = 0.06F;
    constexpr float kMinKept = 0.45F;
    constexpr float kNearer = 0.5F;
    return other.detail - centre->detail > kMinLoss * centre->motion &&
           centre->detail > kMinKept * other.detail &&
           centre->from_mean < kNearer * other.from_mean;
  };
  ++moving;
  blended +=
      std::any_of(centre - kAround, centre, plainer) && std::any_of(centre + 1, run.end(), plainer);
}

void BlendMeter::see(const Picture& picture) {
  const std::array fields = {slopes_of(picture, 0), slopes_of(picture, 1)};
  for (const int first : {0, 1}) {
    series_[first].add(fields[first]);
    series_[first].add(fields[1 - first]);
  }
  series_[2].add(fields[0]);
}

void BlendMeter::end_run() {
  for (Series& series : series_) {
    series.recent.clear();
    series.run.clear();
  }
}

bool BlendMeter::found() const {
  constexpr int kMinBlended = 5;
  constexpr double kMinShare = 0.15;  // At least one picture in six is about half and half.
  return std::ranges::any_of(series_, [&](const Series& series) {
    return series.blended >= std::max<double>(kMinBlended, kMinShare * series.moving);
  });
}

}  // namespace scanline

#include "common/restore/lines/smoother.h"

namespace scanline::lines {

float bend_at(int y) {
  static constexpr auto kTable = [] {
    std::array<float, 64> table{};
    float more = kBend - 1;
    for (float& each : table) {
      each = 1 + more;
      more *= kLikeness * kLikeness;
    }
    return table;
  }();
  return y < std::ssize(kTable) ? kTable[y] : 1;
}

// The normal equations are block tridiagonal, and solved by Thomas's method.
void Smoother::solve(std::span<const Evidence> lines, float wobble, std::vector<float>& errors) {
  const int count = static_cast<int>(lines.size());
  const double stiff = 1.0 / wobble;
  const double wave_stiff = kVariancePerWobble;
  const double tie = kLikeness * stiff;
  const double wave_tie = kLikeness * wave_stiff;
  blocks_.resize(count);
  for (int y = 0; y < count; ++y) {
    const auto& [direct, drifting, drift] = lines[y];
    const double onward = y + 1 < count ? kLikeness : 0;
    const double from_above = y > 0 ? 1 : 1 / kVariancePerWobble;
    double ee =
        direct.weight + drifting.weight + onward * tie + stiff * from_above / (y > 0 ? 1 : kBend);
    double ew = drifting.weight * drift;
    double ww = ew * drift + onward * wave_tie + wave_stiff * from_above;
    double error = direct.weight * direct.offset + drifting.weight * drifting.offset;
    double wave = ew * drifting.offset;
    if (y > 0) {
      const Block& above = blocks_[y - 1];
      ee -= tie * tie * above.ee;
      ew -= tie * wave_tie * above.ew;
      ww -= wave_tie * wave_tie * above.ww;
      error += tie * (above.ee * above.error + above.ew * above.wave);
      wave += wave_tie * (above.ew * above.error + above.ww * above.wave);
    }
    const double inverse = 1 / (ee * ww - ew * ew);
    blocks_[y] = {ww * inverse, -ew * inverse, ee * inverse, error, wave};
  }
  errors.resize(count);
  double error = 0;
  double wave = 0;
  for (int y = count - 1; y >= 0; --y) {
    const Block& block = blocks_[y];
    const double error_side = block.error + tie * error;
    const double wave_side = block.wave + wave_tie * wave;
    error = block.ee * error_side + block.ew * wave_side;
    wave = block.ew * error_side + block.ww * wave_side;
    errors[y] = static_cast<float>(error);
  }
}

}  // namespace scanline::lines

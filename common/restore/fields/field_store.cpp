#include "common/restore/fields/field_store.h"

#include "common/engines/gated/model.h"
#include "common/motion/flow/image_rows.h"

namespace scanline {
namespace {

constexpr int kBandRows = 16;
static_assert(1 << (kImageBits - 8) == kSignedCode);

constexpr int kWindowFields = std::tuple_size_v<FieldStore::Window>;

struct Load {
  FieldStore::Field* field;
  const Picture* picture;
  int first_row;
};

void load_fields(std::span<const Load> loads, const PictureFormat& format, const Workers& workers) {
  for_plane_bands(format, 2 * kBandRows, workers, [&](int p, int begin, int end, int /*slot*/) {
    for (const auto& [field, picture, first_row] : loads) {
      PaddedImage& image = field->planes[p];
      for (int r = begin / 2; r < std::min(divide_up(end, 2), image.height()); ++r)
        load_row(image, r, *picture, p, clamp_in_field(first_row + 2 * r, format.plane_height(p)));
    }
  });
  std::array<Pyramid::Order, kWindowFields> orders;
  for (size_t i = 0; i < loads.size(); ++i)
    orders[i] = {&loads[i].field->pyramid, loads[i].field->planes.data()};
  Pyramid::build(std::span(orders).first(loads.size()), workers);
}

}  // namespace

PictureFormat moving_format(PictureFormat format) {
  int count = 0;
  while (count < format.colour_planes() && format.plane_height(count) > 1) ++count;
  format.planes = count;
  return format;
}

void load_row(PaddedImage& image, int r, const Picture& picture, int plane, int y) {
  const int depth = picture.format.depth;
  if (depth > 8) {
    load_image_row(image.row(r), picture.plane<const uint16_t>(plane).row(y), image.width(), depth);
  } else {
    load_image_row(image.row(r), picture.plane<const uint8_t>(plane).row(y), image.width());
  }
  image.pad(r);
}

FieldStore::Entry* FieldStore::find(const Key& key) {
  for (const auto& entry : entries_) {
    if (key.serial != 0 && entry->key == key) return entry.get();
  }
  return nullptr;
}

// Windows of the two parities take turns, so what the last one used may yet be wanted.
FieldStore::Entry& FieldStore::spare() {
  for (const auto& entry : entries_) {
    if (entry->used + 1 < calls_) return *entry;
  }
  return *entries_.emplace_back(std::make_unique<Entry>());
}

FieldStore::Window FieldStore::hold(const FieldWindow& fields, const Workers& workers) {
  constexpr int kReach = FieldWindow::kReach;
  const PictureFormat format = moving_format(fields.picture(0).format);
  ++calls_;
  std::array<Key, kWindowFields> keys;
  std::array<Entry*, kWindowFields> held;
  for (int i = 0; i < kWindowFields; ++i) {
    keys[i] = {fields.frame(i - kReach).serial, fields.first_near_missing(i - kReach)};
    for (int p = 0; p < format.planes; ++p) keys[i].rows[p] = fields.missing_rows(p);
    held[i] = find(keys[i]);
    if (held[i] != nullptr) held[i]->used = calls_;
  }

  std::array<Load, kWindowFields> loads;
  size_t count = 0;
  for (int i = 0; i < kWindowFields; ++i) {
    if (held[i] != nullptr) continue;
    held[i] = &spare();
    held[i]->key = {};  // In case memory runs out half-way.
    held[i]->used = calls_;
    Field& field = held[i]->field;
    for (int p = 0; p < format.planes; ++p)
      field.planes[p].resize(format.plane_width(p), keys[i].rows[p]);
    loads[count++] = {&field, &fields.picture(i - kReach), keys[i].first_row};
  }
  if (count > 0) load_fields(std::span(loads).first(count), format, workers);

  Window window;
  for (int i = 0; i < kWindowFields; ++i) {
    held[i]->key = keys[i];
    window[i] = &held[i]->field;
  }
  return window;
}

}  // namespace scanline

#include "pipelines/scanline/pictures/canvas.h"

#include <pango/pangocairo.h>

#include <algorithm>

#include "gst/shared/handles.h"

namespace scanline::command {

Canvas::Canvas(int width, int height) : frame_(new_frame()) {
  Shape::square_rgb(kFormat, {width, height}, height).label(*frame_);
  check(av_frame_get_buffer(frame_.get(), 0), "cannot make a picture");
  for (int y = 0; y < height; ++y) std::fill_n(row(y), width, 0);
}

uint32_t* Canvas::row(int y) const {
  return reinterpret_cast<uint32_t*>(frame_->data[0] + ptrdiff_t{y} * frame_->linesize[0]);
}

void Canvas::paste(const AVFrame& picture, const Area& part, int left, int top, int scale) {
  for (int y = 0; y < part.height * scale; ++y) {
    const auto* from =
        reinterpret_cast<const uint32_t*>(picture.data[0] +
                                          ptrdiff_t{part.top + y / scale} * picture.linesize[0]) +
        part.left;
    uint32_t* to = row(top + y) + left;
    for (int x = 0; x < part.width; ++x) std::fill_n(to + x * scale, scale, from[x]);
  }
}

void Canvas::outline(const Area& area) {
  constexpr uint32_t kYellow = 0xffe000;
  for (int y = 0; y < area.height; ++y) {
    uint32_t* to = row(area.top + y) + area.left;
    if (y == 0 || y == area.height - 1) std::fill_n(to, area.width, kYellow);
    to[0] = to[area.width - 1] = kYellow;
  }
}

void Canvas::label(const std::string& text, const Area& place) {
  constexpr double kLetterShare = 0.65;
  const std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface(
      cairo_image_surface_create_for_data(frame_->data[0], CAIRO_FORMAT_RGB24, frame_->width,
                                          frame_->height, frame_->linesize[0]),
      cairo_surface_destroy);
  const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> pen(cairo_create(surface.get()),
                                                               cairo_destroy);
  const std::unique_ptr<PangoLayout, decltype(&g_object_unref)> layout(
      pango_cairo_create_layout(pen.get()), g_object_unref);
  PangoFontDescription* font = pango_font_description_from_string("Sans");
  pango_font_description_set_absolute_size(font, kLetterShare * place.height * PANGO_SCALE);
  pango_layout_set_font_description(layout.get(), font);
  pango_font_description_free(font);
  const int margin = place.height / 4;
  pango_layout_set_width(layout.get(), std::max(place.width - 2 * margin, 1) * PANGO_SCALE);
  pango_layout_set_ellipsize(layout.get(), PANGO_ELLIPSIZE_END);
  pango_layout_set_single_paragraph_mode(layout.get(), TRUE);
  pango_layout_set_text(layout.get(), gst::take_string(g_utf8_make_valid(text.c_str(), -1)).c_str(),
                        -1);
  int width = 0;
  int height = 0;
  pango_layout_get_pixel_size(layout.get(), &width, &height);
  cairo_rectangle(pen.get(), place.left, place.top, std::min(width + 2 * margin, place.width),
                  place.height);
  cairo_fill(pen.get());
  cairo_set_source_rgb(pen.get(), 1, 1, 1);
  cairo_move_to(pen.get(), place.left + margin, place.top + (place.height - height) / 2.0);
  pango_cairo_show_layout(pen.get(), layout.get());
  cairo_surface_flush(surface.get());
}

}  // namespace scanline::command

#pragma once

#include <string>

#include "gst/shared/handles.h"

namespace scanline::gst {

// What feeds this pad: its path if it is a file, or else words for a message.
inline std::string source_name(GstPad* sink) {
  const QueryPtr query(gst_query_new_uri());
  gchar* text = nullptr;
  if (gst_pad_peer_query(sink, query.get())) gst_query_parse_uri(query.get(), &text);
  std::string uri = take_string(text);
  if (uri.empty()) return "the input stream";
  std::string path = take_string(g_filename_from_uri(uri.c_str(), nullptr, nullptr));
  return path.empty() ? uri : path;
}

}  // namespace scanline::gst

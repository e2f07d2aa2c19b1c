#include "gst/shared/source_name.h"

#include <string_view>

namespace scanline::gst {
namespace {

constexpr const char* kFilesQuery = "scanline-source-files";

}  // namespace

std::string source_name(GstPad* sink) {
  const QueryPtr query(gst_query_new_uri());
  gchar* text = nullptr;
  if (gst_pad_peer_query(sink, query.get())) gst_query_parse_uri(query.get(), &text);
  std::string uri = take_string(text);
  if (uri.empty()) return "the input stream";
  std::string path = take_string(g_filename_from_uri(uri.c_str(), nullptr, nullptr));
  return path.empty() ? uri : path;
}

std::vector<std::string> source_files(GstPad* sink) {
  constexpr std::string_view kDescriptor = "fd://";
  std::vector files = {source_name(sink)};
  if (files[0].starts_with(kDescriptor)) files[0].replace(0, kDescriptor.size(), "/dev/fd/");
  // Paths need not be UTF-8, as a structure's strings must, so the list goes by its address.
  const QueryPtr query(gst_query_new_custom(
      GST_QUERY_CUSTOM, gst_structure_new(kFilesQuery, "list", G_TYPE_POINTER, &files, nullptr)));
  gst_pad_peer_query(sink, query.get());
  return files;
}

void add_source_files(GstQuery* query, std::span<const std::string> files) {
  const GstStructure* fields = gst_query_get_structure(query);
  std::vector<std::string>* list = nullptr;
  if (fields == nullptr || !gst_structure_has_name(fields, kFilesQuery) ||
      !gst_structure_get(fields, "list", G_TYPE_POINTER, &list, nullptr) || list == nullptr) {
    return;
  }
  list->insert(list->end(), files.begin(), files.end());
}

}  // namespace scanline::gst

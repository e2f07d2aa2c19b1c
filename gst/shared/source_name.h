// What an element can learn of the files that feed it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "gst/shared/handles.h"

namespace scanline::gst {

// What feeds this pad: its path if it is a file, or else words for a message.
std::string source_name(GstPad* sink);

// The source's own file, and then every file of each capture that is being read upstream.
std::vector<std::string> source_files(GstPad* sink);

// Adds to the answer if this is the query of source_files(). The caller should go on to refuse
// the query, so that an element with several inputs asks the others too.
void add_source_files(GstQuery* query, std::span<const std::string> files);

}  // namespace scanline::gst

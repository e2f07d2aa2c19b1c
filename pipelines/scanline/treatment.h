// What is to be done to the pictures, from the findings and the options.
#pragma once

#include "pipelines/scanline/survey.h"

namespace scanline::command {

struct Treatment {
  // How the input's frames are labelled on their way in.
  FieldOrder order = FieldOrder::kProgressive;
  bool soft_pulldown = false;  // Frames flagged progressive are believed.
  AVRational input_rate = {25, 1};

  std::vector<std::string> elements;  // Each as in a launch line. None leaves the pictures alone.
  AVRational rate = {25, 1};
  bool interlaced = false;         // Whether the result still is.
  bool even = false;               // Whether it has a frame at every tick of its rate.
  std::vector<std::string> steps;  // The same in words.

  std::string launch() const;
};

Treatment plan_treatment(const Findings& findings, const Options& options);

}  // namespace scanline::command

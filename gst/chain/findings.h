// What the survey has found, for the stages' rules to read.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "gst/chain/scan_tally.h"
#include "gst/chain/shape.h"

namespace scanline::chain {

// One meter's result.
struct Reading {
  bool found = false;                     // Whether its fault is there.
  std::map<std::string, double> figures;  // For its rule, and as they are for `inspect --json`.
  std::string fault;                      // In an owner's words: "lines that wobble".
  std::string measure;                    // The figures in words: "0.8 samples".
  std::string advice;                     // A sentence, for what no stage can mend.

  double figure(const std::string& name) const {
    return figures.contains(name) ? figures.at(name) : 0;
  }
};

enum class Medium { kUnknown, kTape, kFilm };

struct Findings {
  Shape shape;                  // As stored: the commonest. Its scan is left to the plan.
  std::optional<Scan> flagged;  // What most of the flags say, if there are any.
  ScanTally tally;
  Medium medium = Medium::kUnknown;
  std::optional<Area> aperture;  // What the file says is to be seen, if that is not all.
  std::optional<Area> picture;   // Inside bars, letterboxing and the tear, if there are any.
  std::map<std::string, Reading> readings;  // By the stage's name.

  // An empty one if that stage has not measured.
  const Reading& reading(const std::string& stage) const {
    static const Reading kNone;
    return readings.contains(stage) ? readings.at(stage) : kNone;
  }
};

}  // namespace scanline::chain

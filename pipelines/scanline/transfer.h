// Makes one output from a range of an input.
#pragma once

#include "pipelines/scanline/output/muxer.h"
#include "pipelines/scanline/pictures/picture_chain.h"
#include "pipelines/scanline/pictures/picture_writer.h"
#include "pipelines/scanline/pictures/side_by_side.h"
#include "pipelines/scanline/report.h"
#include "pipelines/scanline/result_shape.h"
#include "pipelines/scanline/tracks.h"

namespace scanline::command {

struct Part {
  OutputSettings output;
  std::optional<Time> from;  // Without it, the start of whichever track begins first.
  Time to = kForever;
  Tags tags;  // In place of the input's.
  bool has_chapters = true;
};

class Transfer {
 public:
  // Refuses what cannot be done, and has by then said nothing.
  Transfer(const Study& study, const Part& part);

  void tell_plan() const;
  // Fills in `outcome` as it goes. Throws DataError, also if the file is only partial.
  void run(Outcome& outcome);

 private:
  Range find_range() const;
  PictureJob picture_job() const;
  void pump();
  void verify(const OutputFile& file, Outcome& outcome);

  const Study& study_;
  const Part& part_;
  Notices& notices_;
  Target target_;
  ResultShape shape_;
  std::optional<SideBySide> comparison_;
  Range range_;
  Tracks tracks_;
  PictureChain chain_;
  Ledger ledger_;
  Muxer muxer_;
  std::optional<PictureWriter> pictures_;
};

}  // namespace scanline::command

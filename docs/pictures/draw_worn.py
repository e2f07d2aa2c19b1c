#!/usr/bin/python3
"""Draws motionclean's picture from the project's own scene. Needs python3-matplotlib."""

import os
import tempfile
from pathlib import Path

from draw import crops  # First, as it puts the benchmark's modules on the path.
import worn_sources
from media import ROOT, read_clip, through_gst, write_scene

if __name__ == "__main__":
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    with tempfile.TemporaryDirectory() as folder:
        clip = read_clip(write_scene(Path(folder) / "scene.y4m", 12), 12)
    before = {name: through_gst(worn.frames, "linedouble method=motion", worn.interlaced)
              for name, worn in [("Tape", worn_sources.tape(clip)),
                                 ("White noise of 12 codes", worn_sources.white(clip, 12)),
                                 ("MPEG-2", worn_sources.dvd(clip))]}
    after = {f"{name}, cleaned": through_gst(frames, "motionclean")
             for name, frames in before.items()}
    crops("motionclean", {name: frames[6] for name, frames in (before | after).items()},
          390, 130, 3)

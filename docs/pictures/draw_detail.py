#!/usr/bin/python3
"""Draws the pictures of colourfocus, learnt peaking and upscale. Needs python3-matplotlib."""

import os
import tempfile
from pathlib import Path

from draw import crops  # First, as it puts the benchmark's modules on the path.
import detail
from media import ROOT, read_clip, through_gst, write_scene

if __name__ == "__main__":
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    with tempfile.TemporaryDirectory() as folder:
        clip = read_clip(write_scene(Path(folder) / "scene.y4m", 4), 4)
    worn = detail.deck(clip)
    focused = through_gst(worn.frames, "colourfocus")
    crops("colourfocus", {"From the deck": worn.frames[3],
                          "method=shift": through_gst(worn.frames, "colourfocus method=shift")[3],
                          "method=learnt": focused[3], "Original": worn.truth[3]}, 390, 130)
    crops("adaptpeak", {"From the deck, after colourfocus": focused[3],
                        "control=detail": through_gst(focused, "adaptpeak")[3],
                        "control=learnt": through_gst(focused, "adaptpeak control=learnt")[3],
                        "Original": worn.truth[3]}, 390, 130)
    half, size = detail.halved(clip), (clip.shape[3], clip.shape[2])
    doubled = {f"method={method}": detail.resized(half, f"upscale method={method}", size)[3]
               for method in ("lanczos", "learnt")}
    crops("upscale", {"Half the size": half[3].repeat(2, 1).repeat(2, 2), **doubled,
                      "Original": clip[3]}, 390, 130)

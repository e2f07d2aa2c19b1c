#!/usr/bin/python3
"""Draws the repairs' pictures from the project's own scene. Needs python3-matplotlib."""

import os
import tempfile
from pathlib import Path

import numpy as np

from draw import crops  # First, as it puts the benchmark's modules on the path.
import repair_sources
from media import ROOT, read_clip, through_gst, write_scene


def shown(frames: np.ndarray, chain: str = "identity") -> np.ndarray:
    return np.asarray(through_gst(frames, f"{chain} ! linedouble method=motion", True)[7])


def lines(clip: np.ndarray) -> None:
    barred, bare = (repair_sources.wobbling(clip, 1, 1.2, bars).frames for bars in (True, False))
    crops("linetbc", {"Wobbling lines": shown(barred), "linetbc": shown(barred, "linetbc"),
                      "The same with no side bars": shown(bare, "linetbc")}, 0, 230)


if __name__ == "__main__":
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    with tempfile.TemporaryDirectory() as folder:
        scene = read_clip(write_scene(Path(folder) / "scene.y4m", 16), 16)
    lines(scene)

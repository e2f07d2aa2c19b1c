#!/usr/bin/python3
"""Draws the repairs' pictures from the project's own scene. Needs python3-matplotlib."""

import os
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from draw import crops, save  # First, as it puts the benchmark's modules on the path.
import repair_sources
from media import ROOT, read_clip, through_gst, write_scene


def shown(frames: np.ndarray, chain: str = "identity") -> np.ndarray:
    return np.asarray(through_gst(frames, f"{chain} ! linedouble method=motion", True)[7])


def lines(clip: np.ndarray) -> None:
    barred, bare = (repair_sources.wobbling(clip, 1, 1.2, bars).frames for bars in (True, False))
    crops("linetbc", {"Wobbling lines": shown(barred), "linetbc": shown(barred, "linetbc"),
                      "The same with no side bars": shown(bare, "linetbc")}, 0, 230)


def spots(clip: np.ndarray) -> None:
    panels = {}
    for name, damaged in [("Dropouts", repair_sources.streaked(clip, 1)),
                          ("Dust", repair_sources.dusty(clip, 1))]:
        frames = damaged.frames
        errors = np.abs(frames[:, 0].astype(int) - damaged.truth[:, 0])[:, 230:330, 300:436]
        worst = errors.sum((1, 2)).argmax()
        panels[name] = frames[worst]
        for chain in ("spotclean show=true", "spotclean"):
            label = chain + " " * len(panels)  # Each is a key of its own.
            panels[label] = through_gst(frames, chain, damaged.interlaced)[worst]
    crops("spotclean", panels, 300, 230, 3)


def flicker(clip: np.ndarray) -> None:
    fade = np.minimum(1.6 - np.arange(len(clip)) / 40, 1)[:, None, None]
    faded = clip.copy()
    faded[:, 0] = 16 + (clip[:, 0] - 16.0) * fade * 0.8
    faded[12, 0] = (1.5 * faded[12, 0]).clip(0, 235)
    frames = repair_sources.flickering(faded, 1).frames
    plt.figure(figsize=(8.5, 2.6))
    for label, each in [("A flash and a fade, with flicker", frames),
                        ("deflicker", through_gst(frames, "deflicker"))]:
        plt.plot(each[:, 0].mean((1, 2)), ".-", label=label)
    plt.gca().set(xlabel="Picture", ylabel="Mean luma")
    plt.legend()
    save("deflicker")


if __name__ == "__main__":
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    with tempfile.TemporaryDirectory() as folder:
        scene = read_clip(write_scene(Path(folder) / "scene.y4m", 44), 44)
    lines(scene[:16])
    spots(scene[:16])
    flicker(scene)

#!/usr/bin/python3
"""Draws the manual's pictures from the project's own scene. Needs python3-matplotlib."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "tests/bench"))
from media import ROOT, interlace, read_clip, through_gst, write_scene  # noqa: E402

YUV_TO_RGB = np.array([[1, 0, 1.402], [1, -0.344136, -0.714136], [1, 1.772, 0]])


def save(name: str) -> None:
    plt.savefig(HERE / f"{name}.png", dpi=100, bbox_inches="tight", pad_inches=0.05)
    plt.close()


def crops(name: str, panels: dict[str, np.ndarray], left: int, top: int, columns: int = 0) -> None:
    columns = columns or len(panels)
    rows = len(panels) // columns
    _, axes = plt.subplots(rows, columns, figsize=(2.9 * columns, 2.4 * rows), layout="tight")
    for axis, (label, frame) in zip(axes.flat, panels.items()):
        part = frame[:, top:top + 100, left:left + 136].transpose(1, 2, 0)
        rgb = (part - [16, 128, 128]) / [219, 224, 224] @ YUV_TO_RGB.T
        axis.imshow(rgb.clip(0, 1), interpolation="nearest")
        axis.set_title(label, fontsize=10)
        axis.axis("off")
    save(name)


def before_and_after(scene: Path) -> None:
    woven = interlace(read_clip(scene, 12))
    doubled = {method: through_gst(woven, f"linedouble method={method}", True)[6]
               for method in ["bob", "five-tap", "adaptive", "motion"]}
    crops("linedouble", {"woven": woven[3], **doubled}, 390, 130)
    grouped = {method: through_gst(woven, f"stillgroup method={method}", True)[3]
               for method in ["repeat", "interpolate", "adaptive"]}
    crops("stillgroup", {"untreated": woven[3], **grouped}, 390, 130)
    sent = interlace(read_clip(scene, 12, (760, 488)))
    decoded = {mode: through_gst(sent, f"compositeenc ! combsep mode={mode}", True, "30000/1001")[3]
               for mode in ["notch", "comb", "2d", "3d"]}
    crops("combsep", {"sent": sent[3], **decoded}, 560, 370)


def overview(folder: Path) -> None:
    """The first row of the demo's sheet."""
    subprocess.run([ROOT / "pipelines/demo", "--no-show", "--frames", "24", "--output", folder],
                   check=True)
    sheet = Image.open(folder / "demo.png")
    sheet.crop((0, 0, sheet.width, sheet.height // 4)).save(HERE / "overview.png")


def spectra(scene: Path) -> None:
    """Down the lines, in the band round the carrier."""
    picture = read_clip(scene, 1)
    _, axes = plt.subplots(1, 3, figsize=(11, 2.6), sharey=True, layout="tight")
    for axis, layout in zip(axes, ["tilted", "symmetric", "three"]):
        signal = through_gst(picture, f"gratingcam layout={layout}", out_format="GRAY16_LE")[0, 0]
        power = np.abs(np.fft.fft2(signal * np.hanning(576)[:, None])[:, 170:191]) ** 2
        level = 10 * np.log10(np.fft.fftshift(power.sum(1)))
        axis.plot(np.fft.fftshift(np.fft.fftfreq(576)), level - level.max(), linewidth=0.8)
        axis.set(title=layout, xlabel="Offset, in line rates")
    axes[0].set_ylabel("dB")
    save("spectra")


def peaking_curves() -> None:
    """Measured, from the element's answer to one bright column."""
    impulse = np.full((1, 3, 8, 256), 128, np.uint8)
    impulse[:, 0, :, 128] = 168
    _, axes = plt.subplots(1, 2, figsize=(9, 2.8), sharey=True, layout="tight")
    for axis, (kind, spacing) in zip(axes, [("three-tap", 4), ("four-tap", 2)]):
        for gain in (0, 0.5, 1):
            answer = through_gst(impulse, f"adaptpeak control=manual gain={gain} filter={kind} "
                                 f"tap-spacing={spacing} coring=0 halo-limit=0")[0, 0, 4]
            response = np.abs(np.fft.rfft((answer - 128.0) / 40))
            axis.plot(4 * np.fft.rfftfreq(256)[:81], response[:81], label=f"P = {gain}")
        axis.set(title=kind, xlabel="Frequency, in subcarriers")
    axes[0].set_ylabel("Gain")
    axes[1].legend()
    save("peaking")


if __name__ == "__main__":
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    with tempfile.TemporaryDirectory() as folder:
        clip = write_scene(Path(folder) / "scene.y4m", 12)
        before_and_after(clip)
        spectra(clip)
        overview(Path(folder))
    peaking_curves()

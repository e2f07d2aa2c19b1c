"""The noise that a composite signal's own noise leaves in the picture, once combsep has decoded it.

It is like no other: in colour it is wide and faint, and neighbouring frames share some of it.
"""

import random
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import torch

import composite
from scenes import log_uniform

RASTERS = {"ntsc": (488, 760, "30000/1001"), "pal": (576, 928, "25/1")}
ACROSS = 3  # And down: the clips that share a raster,
TOP, LEFT = 4, 32  # clear of its blanking.
SIGNAL_CODE = 160  # About one 8-bit code, in the signal's samples.


def decoded_noise(clips: torch.Tensor) -> torch.Tensor:
    """[clip, frame, component, y, x], top field first, to the noise that each comes out with."""
    system = random.choice(list(RASTERS))
    height, width, rate = RASTERS[system]
    count, length, _, rows, columns = clips.shape
    pages = np.full((-(-count // ACROSS**2), length, 3, height, width), 128, np.uint8)

    def places(rasters: np.ndarray) -> list[np.ndarray]:
        return [page[..., TOP + y * rows:, LEFT + x * columns:][..., :rows, :columns]
                for page in rasters for y in range(ACROSS) for x in range(ACROSS)][:count]

    for place, clip in zip(places(pages), clips):
        place[:] = clip.numpy()
    with tempfile.TemporaryDirectory() as folder:
        def launch(line: str) -> None:
            subprocess.run(["gst-launch-1.0", "-q", *line.split()], check=True, cwd=folder)

        def decode() -> torch.Tensor:
            launch("filesrc location=in.tbc ! tbcdemux ! combsep n-threads=1 "
                   "! video/x-raw,format=Y444_16LE ! filesink location=out")
            rasters = np.fromfile(Path(folder, "out"), "<u2").reshape(pages.shape)
            return torch.from_numpy(np.stack(places(rasters)) / np.float32(256))

        pages.tofile(Path(folder, "in"))
        launch(f"filesrc location=in blocksize=1000000 ! rawvideoparse format=y444 width={width} "
               f"height={height} framerate={rate} interlaced=true top-field-first=true "
               f"! compositeenc system={system} n-threads=1 ! tbcsink location=in.tbc")
        clean = decode()
        signal = np.fromfile(Path(folder, "in.tbc"), "<u2").reshape(len(pages), length, -1)
        for page in signal:
            lines, level = random.choice(composite.noises(1024)), SIGNAL_CODE * log_uniform(1.5, 9)
            for frame in page:
                noise = lines[np.random.randint(len(lines), size=len(frame) // 1024 + 1)].ravel()
                frame[:] = (frame + level * noise[:len(frame)]).clip(0, 65535)
        signal.tofile(Path(folder, "in.tbc"))
        return decode() - clean

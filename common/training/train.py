"""Trains the gated models and writes their tables. See docs/training.md."""

import argparse
import functools
import random
from pathlib import Path
from typing import Callable, Iterator

import torch

import comb
import composite
import deinterlace
import export
import media
import motion
from fit import Model

JOBS: dict[str, Callable[[media.Media, float], Iterator[Model]]] = {
    "deinterlace": deinterlace.train,
    "motion": motion.train,
    "ntsc": functools.partial(comb.train, composite.NTSC),
    "pal": functools.partial(comb.train, composite.PAL),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("media", type=Path, help="a folder of pictures and progressive clips")
    parser.add_argument("jobs", nargs="+", choices=list(JOBS))
    parser.add_argument("--effort", type=float, default=1, help="scales the scenes and the steps")
    parser.add_argument("--output", type=Path, default=Path(__file__).parent.parent,
                        help="the tables go in SUBJECT/models under this folder")
    args = parser.parse_args()
    torch.set_num_threads(1)
    sources = media.load(args.media)
    for job in args.jobs:
        random.seed(1)
        torch.manual_seed(1)
        for model in JOBS[job](sources, args.effort):
            subject = "comb" if job in ("ntsc", "pal") else "fields"
            export.write(model, args.output / subject / "models")


if __name__ == "__main__":
    main()

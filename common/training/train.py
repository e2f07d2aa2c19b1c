"""Trains the models and writes their tables. See docs/training.md."""

import argparse
import ctypes
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import torch

import composite
import export
from bridge import Bridge
from cleaning import fit as clean
from comb import gates as comb
from detail import jobs as detail
from fields import adaptive, motion
from fit import Fit
from model import Model
from pools import Pools, seed
from scan import gates as scan
from shape import Examples, Shape
from spots import fit as spots

COMMON = Path(__file__).resolve().parent.parent
# For luma and for chroma: the squared error that is as good as none, and the steps.
FIELD_FITS = {False: (0.7, 40000), True: (0.03, 20000)}
# The same for each comb, and its runs. With five fields, a still picture can be all but exact.
COMB_FITS = {"2d": (0.3, 15000, 1), "past": (0.3, 15000, 1), "3d": (0.1, 40000, 2)}
# Float sums depend on their order, which changes with the threads and the width of the vectors.
ONE_THREAD = {"OMP_NUM_THREADS": "1"}
NO_AVX512 = {
    "ATEN_CPU_CAPABILITY": "avx2", "ONEDNN_MAX_CPU_ISA": "AVX2", "OPENBLAS_CORETYPE": "ZEN",
    "NPY_DISABLE_CPU_FEATURES": "AVX512F AVX512CD AVX512_SKX AVX512_CLX AVX512_CNL AVX512_ICL"}


@dataclass
class Trainer:
    pools: Pools
    build: Path
    captures: Path | None

    def make(self, subject: str, shape: Shape, gather: Callable[[], Examples], floor: float,
             steps: int, runs: int = 1) -> Model:
        seed(shape.name)
        fit = Fit(shape, gather(), floor, Bridge(self.build, "errors"))
        model = fit.best_of(runs, int(steps * self.pools.effort))
        export.write(model, COMMON / subject / "models")
        return model

    def deinterlace(self, chroma: bool) -> None:
        pool, shape = self.pools.fields(), adaptive.shape_for(chroma)
        self.make("restore/fields", shape, lambda: adaptive.gather(shape, pool, chroma),
                  *FIELD_FITS[chroma], runs=2)

    def quick(self) -> None:
        pool, shape = self.pools.fields(), adaptive.quick_shape()
        self.make("restore/fields", shape, lambda: adaptive.gather(
            shape, pool[:len(pool) // 5], False, adaptive.QUICK_KINDS), 0.7, 20000)

    def motion(self, chroma: bool) -> None:
        pool, shape = self.pools.fields(), motion.shape_for(chroma)
        scenes = pool[:len(pool) // 2] if chroma else pool
        sources = Bridge(self.build, "sources")
        self.make("restore/fields", shape, lambda: motion.gather(shape, scenes, chroma, sources),
                  *FIELD_FITS[chroma])

    def comb(self, system: composite.System) -> None:
        pool = self.pools.composite()
        seed(system.name)  # A shape's conditions are found at a random phase of the subcarrier.
        combs = {}
        for span, (floor, steps, runs) in COMB_FITS.items():
            shape = comb.luma_shape(system, span)
            combs[span] = self.make(
                "signal/comb", shape, lambda: comb.gather_luma(shape, pool, system, span), floor,
                steps, runs)
        shape = comb.chroma_shape(system)
        self.make("signal/comb", shape, lambda: comb.gather_chroma(shape, pool, system, combs),
                  0.3, 30000)

    def clean(self) -> None:
        """Its scenes go through the plugin's decoder and deinterlacer, and its own tracker."""
        bridge = "common/training/libclean-bridge.so"
        subprocess.run(["ninja", "-C", str(self.build), bridge, "gst/libgstscanline.so"],
                       check=True, stdout=subprocess.DEVNULL)
        os.environ.update(SCANLINE_CLEAN_BRIDGE=str(self.build / bridge),
                          GST_PLUGIN_PATH=str(self.build / "gst"))
        clean.train(self.pools.media, self.pools.effort, COMMON / "restore/cleaning/models",
                    self.captures)


# In the order that they run: each trains on what the tables before it really give.
JOBS: dict[str, Callable[[Trainer], None]] = {
    "luma": lambda trainer: trainer.deinterlace(False),
    "chroma": lambda trainer: trainer.deinterlace(True),
    "quick": Trainer.quick,
    "motion-luma": lambda trainer: trainer.motion(False),
    "motion-chroma": lambda trainer: trainer.motion(True),
    "ntsc": lambda trainer: trainer.comb(composite.NTSC),
    "pal": lambda trainer: trainer.comb(composite.PAL),
    "scan": lambda trainer: scan.train(trainer.pools.media, COMMON),
    "clean": Trainer.clean,
    "spots": lambda trainer: spots.train(trainer.pools, trainer.build,
                                         COMMON / "restore/spots/models"),
    "double": lambda each: detail.double(each.pools.media, each.pools.effort, each.build),
    "detail": lambda each: detail.detail(each.pools.media, each.pools.effort, each.build),
}


def keep_freed_memory() -> None:
    """Or glibc hands each step's arrays back to the kernel, and training takes twice as long."""
    trim_threshold, mmap_threshold = -1, -3  # In <malloc.h>.
    ctypes.CDLL(None).mallopt(trim_threshold, 1 << 30)
    ctypes.CDLL(None).mallopt(mmap_threshold, 1 << 25)


def fix_order_of_sums() -> None:
    """The libraries read their settings as they load, so the program starts again with them."""
    wide = "avx512f" in Path("/proc/cpuinfo").read_text().split()
    settings = ONE_THREAD | (NO_AVX512 if wide else {})
    if not settings.items() <= os.environ.items():
        os.execve(sys.executable, sys.orig_argv, os.environ | settings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("media", type=Path, help="a folder of pictures and progressive clips")
    parser.add_argument("jobs", nargs="*", metavar="job", help=f"of {', '.join(JOBS)} (all)")
    parser.add_argument("--effort", type=float, default=1, help="scales the scenes and the steps")
    parser.add_argument("--build", type=Path, default=COMMON.parent / "build",
                        help="a build folder that meson has set up")
    parser.add_argument("--cache", type=Path, help="a folder to keep the scenes in, 4 GB")
    parser.add_argument("--captures", type=Path,
                        help="a folder of decoded captures (*.mkv), whose noise clean imitates")
    args = parser.parse_intermixed_args()
    if unknown := set(args.jobs) - set(JOBS):
        parser.error(f"there is no job {min(unknown)}")
    fix_order_of_sums()
    torch.set_num_threads(1)
    keep_freed_memory()
    trainer = Trainer(Pools(args.media, args.effort, args.cache), args.build.resolve(),
                      args.captures)
    for name, job in JOBS.items():
        if name in args.jobs or not args.jobs:
            job(trainer)


if __name__ == "__main__":
    main()

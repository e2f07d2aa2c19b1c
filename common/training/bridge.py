"""Calls into the C++ modules of this folder, built with the tables as they stand."""

import ctypes
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np


class Bridge:
    def __init__(self, build: Path, module: str):
        name = f"common/training/lib{module}.so"
        subprocess.run(["ninja", "-C", str(build), name], check=True, stdout=subprocess.DEVNULL)
        # A copy, since the loader would hand back an earlier build of the same name.
        self.folder = tempfile.TemporaryDirectory()
        self.library = ctypes.CDLL(str(shutil.copy(build / name, self.folder.name)))

    def call(self, function: str, *arguments: np.ndarray | int) -> None:
        assert all(isinstance(each, int) or each.flags.c_contiguous for each in arguments)
        getattr(self.library, function)(*(
            each if isinstance(each, int) else ctypes.c_void_p(each.ctypes.data)
            for each in arguments))

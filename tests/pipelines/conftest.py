"""Runs the scripts and the GStreamer tools as a user would."""
import os
import subprocess
from pathlib import Path
from typing import Callable

import pytest

ROOT = Path(__file__).resolve().parents[2]
Run = Callable[..., "subprocess.CompletedProcess[str]"]


@pytest.fixture(scope="session")
def run() -> Run:
    """run(program, *arguments, ok=True, cwd=None). A script in pipelines/ goes by its name."""
    env = dict(os.environ)
    env.setdefault("GST_PLUGIN_PATH", str(ROOT / "build" / "gst"))
    if "SCANLINE_PRELOAD" in env:
        env.update(LD_PRELOAD=env["SCANLINE_PRELOAD"], ASAN_OPTIONS="detect_leaks=0")

    def call(program, *arguments, ok=True, cwd=None):
        script = ROOT / "pipelines" / program
        command = [script if script.is_file() else program, *map(str, arguments)]
        result = subprocess.run(command, env=env, cwd=cwd, stdin=subprocess.DEVNULL, timeout=120,
                                capture_output=True, text=True, errors="replace")
        assert (result.returncode == 0) == ok, result.stdout + result.stderr
        return result

    return call


@pytest.fixture(scope="session")
def launch(run: Run) -> Run:
    """launch(line, ok=True, cwd=None): gst-launch-1.0 on a line with no spaces in its values."""
    return lambda line, **how: run("gst-launch-1.0", *line.split(), **how)

"""Runs the scripts and the GStreamer tools as a user would."""
import os
import subprocess
from pathlib import Path
from typing import Callable

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SCANLINE_BUILT", ROOT / "build"))
SCANLINE = BUILD / "pipelines/scanline/scanline"
AWKWARD = os.fsdecode(b"-a \"b\" 'c' ! $(d) {} %41 \\ \xc3\xa9 \xe9")
Run = Callable[..., "subprocess.CompletedProcess[str]"]


@pytest.fixture(scope="session")
def run() -> Run:
    """run(program, *arguments, ok=True, cwd=None). A script in pipelines/ goes by its name."""
    env = dict(os.environ)
    env.setdefault("GST_PLUGIN_PATH", str(BUILD / "gst"))
    env["SCANLINE_BUILT"] = str(BUILD)
    if "SCANLINE_PRELOAD" in env:
        env.update(LD_PRELOAD=env["SCANLINE_PRELOAD"], ASAN_OPTIONS="detect_leaks=0")

    def call(program, *arguments, ok=True, cwd=None):
        script = SCANLINE if program == "scanline" else ROOT / "pipelines" / program
        command = [script if script.is_file() else program, *map(str, arguments)]
        result = subprocess.run(command, env=env, cwd=cwd, stdin=subprocess.DEVNULL, timeout=120,
                                capture_output=True, text=True, errors="replace")
        assert (result.returncode == 0) == ok, result.stdout + result.stderr
        return result

    return call


@pytest.fixture
def command(run, tmp_path):
    """command(verb, source, name, *options): the result's path. What it said is in `.said`."""
    def call(verb, source, name, *options, ok=True):
        plain = ["--quality", "fast", "--denoise", "off"] if verb == "restore" else []
        call.said = run("scanline", verb, *plain, *options, source, tmp_path / name, ok=ok).stderr
        return tmp_path / name
    return call


@pytest.fixture(scope="session")
def launch(run: Run) -> Run:
    """launch(line, ok=True, cwd=None): gst-launch-1.0 on a line with no spaces in its values."""
    return lambda line, **how: run("gst-launch-1.0", *line.split(), **how)


@pytest.fixture(scope="session")
def interlaced_video(run: Run, tmp_path_factory) -> Path:
    """12 frames of upright bars that move sideways, with sound."""
    path = tmp_path_factory.mktemp("video") / "input.mkv"
    bars = "color=s=320x240:r=50:d=0.48,geq=lum='128+90*sin((X+5*N)/6)':cb=100:cr=150"
    run("ffmpeg", "-f", "lavfi", "-i", f"{bars},tinterlace=interleave_top,setfield=tff",
        "-f", "lavfi", "-i", "sine=d=0.48", "-c:v", "libx264", "-qp", 4, "-flags", "+ildct+ilme",
        "-top", 1, "-c:a", "flac", path)
    return path

"""The scripts for ordinary video, checked by ffprobe and ffmpeg."""
import json
import re
import shutil
import socket
import subprocess

import numpy as np
import pytest

from conftest import AWKWARD, ROOT


def streams(path):
    report = subprocess.check_output(["ffprobe", "-v", "error", "-count_frames", "-show_streams",
                                      "-of", "json", f"file:{path}"])
    return json.loads(report)["streams"]


def grey(path, width, height):
    plain = shutil.copy(path, path.with_name("plain"))  # ffmpeg reads % in a picture's name.
    raw = subprocess.check_output(["ffmpeg", "-v", "error", "-i", plain, "-frames:v", "1",
                                   "-pix_fmt", "gray", "-f", "rawvideo", "-"])
    return np.frombuffer(raw, np.uint8).reshape(height, width).astype(float)


def combing(picture):
    return np.abs(2 * picture[1:-1] - picture[:-2] - picture[2:]).mean()


@pytest.fixture
def awkward(tmp_path, interlaced_video):
    (tmp_path / f"{AWKWARD}.mkv").write_bytes(interlaced_video.read_bytes())
    return f"{AWKWARD}.mkv"


def test_every_script_has_help_and_refuses_nonsense(run):
    scripts = [path for path in (ROOT / "pipelines").iterdir()
               if path.is_file() and path.stat().st_mode & 0o100]
    assert len(scripts) >= 10
    for script in [*scripts, ROOT / "bootstrap", ROOT / "make-deb"]:
        assert "usage:" in run(script, "--help").stdout.lower()
        run(script, "--nonsense", ok=False)


def test_demo_shows_a_tape_and_all_six(run, tmp_path, awkward):
    run("demo", "--frames", 4, "--no-show", awkward, cwd=tmp_path)
    assert streams(tmp_path / "demo-output/demo.mkv")[0]["nb_read_frames"] == "28"
    sheet = np.pad(grey(tmp_path / "demo-output/demo.png", 1458, 1296), [(0, 0), (0, 6)])
    panels = sheet.reshape(4, 324, 4, 366)[:, 30:318:3, :, :360:3].swapaxes(1, 2)
    assert panels.std((2, 3)).min() > 8
    assert combing(panels[3, 1]) < combing(panels[3, 0]) / 2
    # These bars are upright, so all that differs down a column of the tape is noise.
    noise = np.median(np.abs(np.diff(panels[0], axis=1)), (1, 2))
    assert noise[3] < noise[1] / 2
    assert "--force" in run("demo", "--output", "demo-output", cwd=tmp_path, ok=False).stderr


@pytest.mark.parametrize("system", ["camera", "dots", "stills", "doubling", "peaking"])
def test_compare_shows_two_different_pictures(run, tmp_path, system):
    run("compare", "--frames", 4, system, f"{AWKWARD}.mkv", cwd=tmp_path)
    picture = grey(tmp_path / f"{AWKWARD}.mkv", 1440, 576)[60:]
    assert 0.3 < np.abs(picture[:, :720] - picture[:, 720:]).mean() < 30


@pytest.mark.parametrize("suffix", [".mkv", ".mp4"])
def test_deinterlace_doubles_the_frames_and_keeps_the_sound(run, tmp_path, awkward, suffix):
    output = tmp_path / f"{AWKWARD} out{suffix}"
    assert "seconds" in run("deinterlace", awkward, output.name, cwd=tmp_path).stdout
    video, sound = sorted(streams(output), key=lambda stream: stream["codec_type"], reverse=True)
    assert (video["nb_read_frames"], sound["codec_type"]) == ("24", "audio")
    assert combing(grey(output, 320, 240)) < combing(grey(tmp_path / awkward, 320, 240)) / 2
    assert "--force" in run("deinterlace", awkward, output.name, cwd=tmp_path, ok=False).stderr


def test_deinterlace_takes_silent_files_and_names_bad_ones(run, launch, tmp_path):
    launch("videotestsrc num-buffers=3 ! avenc_ffv1 ! matroskamux ! filesink location=silent.mkv",
           cwd=tmp_path)
    run("deinterlace", "--assume-interlaced", "silent.mkv", "out.mkv", cwd=tmp_path)
    assert [stream["nb_read_frames"] for stream in streams(tmp_path / "out.mkv")] == ["6"]
    assert "README" in run("deinterlace", ROOT / "README.md", tmp_path / "no.mkv", ok=False).stderr


def test_still_has_no_combing(run, tmp_path, awkward):
    run("still", "--at", 0.2, awkward, f"{AWKWARD}.png", cwd=tmp_path)
    picture = grey(tmp_path / f"{AWKWARD}.png", 320, 240)
    assert combing(picture) < combing(grey(tmp_path / awkward, 320, 240)) / 2
    assert "no frame" in run("still", "--at", 99, awkward, "x.png", cwd=tmp_path, ok=False).stderr


def test_two_scenes_come_apart(run, tmp_path):
    ramps = {"across": np.arange(720)[None, :] / 4 + 30, "down": np.arange(576)[:, None] / 3 + 30}
    for name, ramp in ramps.items():
        samples = np.broadcast_to(ramp, (576, 720)).astype(np.uint8)
        (tmp_path / f"{name}.pgm").write_bytes(b"P5 720 576 255\n" + samples.tobytes())
    run("two-scenes", "--frames", 2, "across.pgm", "down.pgm", f"{AWKWARD}.mkv", cwd=tmp_path)
    result = grey(tmp_path / f"{AWKWARD}.mkv", 2160, 576)
    assert np.abs(result[:, 720:1440] - ramps["across"]).mean() < 2
    assert np.abs(result[:, 1440:] - ramps["down"]).mean() < 2


def test_live_chain_gives_progressive_1080(run):
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    report = run("live-rtp", "--seconds", 1, "--port", port, "--no-show").stdout
    assert "height=(int)1080" in report and "progressive" in report.splitlines()[0]
    assert int(re.search(r"(\d+) progressive frames", report)[1]) > 0

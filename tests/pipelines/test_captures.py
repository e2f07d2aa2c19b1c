"""Captures through the stock tools and players, and what tbcsink writes."""
import json
import os
import shutil
import sqlite3

import pytest

from composite_signals import add_sound, copy_capture
from conftest import AWKWARD

FRAMES = 5


@pytest.fixture(scope="module")
def capture(launch, tmp_path_factory):
    """A noisy, moving NTSC capture with sound."""
    folder = tmp_path_factory.mktemp("capture")
    launch(f"videotestsrc num-buffers={FRAMES} horizontal-speed=3"
           " ! video/x-raw,framerate=30000/1001 ! compositeenc noise=0.004"
           " ! tbcsink location=disc.tbc", cwd=folder)
    return add_sound(folder / "disc.tbc", 7358)


@pytest.mark.parametrize("script", ["play-capture", "export-capture", "batch-export"])
def test_scripts_explain_themselves(run, script):
    assert run(script, "--help").stdout.startswith("Usage: " + script)
    assert "--nonsense" in run(script, "--nonsense", ok=False).stderr


def test_play_capture_plays_to_the_end(run, capture, tmp_path):
    copy_capture(capture, tmp_path, AWKWARD)
    result = run("play-capture", "--video-sink=fakesink", "--audio-sink=fakesink",
                 AWKWARD + ".tbc", cwd=tmp_path)
    assert "Reached end" in result.stdout and "ERROR" not in result.stdout + result.stderr
    assert "no sidecar" in run("play-capture", tmp_path / (AWKWARD + ".pcm"), ok=False).stderr


@pytest.mark.parametrize("player", ["playbin", "playbin3"])
def test_players_plug_the_demuxer_and_the_decoder(launch, capture, tmp_path, player):
    # playbin3 in GStreamer 1.22.0 can hang on any file so short that it ends during start-up.
    copy_capture(capture, tmp_path, "long")
    os.truncate(tmp_path / "long.tbc", 9 * capture.stat().st_size)
    uri = (tmp_path / "long.tbc").as_uri()
    report = launch(f"-v {player} uri={uri} video-sink=fakesink audio-sink=fakesink")
    assert "width=(int)760" in report.stdout and "rate=(int)44100" in report.stdout


def test_discoverer_sees_picture_sound_and_duration(run, capture):
    report = run("gst-discoverer-1.0", capture).stdout
    for fact in ("Duration: 0:00:00.166833333", "Seekable: yes", "Width: 760", "rate: 44100"):
        assert fact in report


def test_a_pipe_with_no_sidecar_decodes(run, capture):
    result = run("bash", "-c", 'cat "$0" | gst-launch-1.0 -v fdsrc ! decodebin'
                 " ! fakesink silent=false", capture)
    assert result.stdout.count("last-message = chain") == FRAMES
    assert "by its sync it is NTSC" in result.stdout


def test_typefinder_goes_by_the_samples_not_the_name(run, launch, capture, tmp_path):
    shutil.copy(capture, tmp_path / "capture.mp4")
    launch("videotestsrc num-buffers=2 ! video/x-raw,format=GRAY16_LE,width=910,height=263"
           " ! filesink location=picture.tbc audiotestsrc num-buffers=200 wave=square freq=48.46"
           " ! filesink location=sound.tbc", cwd=tmp_path)
    report = run("gst-typefind-1.0", "capture.mp4", "picture.tbc", "sound.tbc", cwd=tmp_path)
    claimed = [line.split()[0] for line in report.stdout.splitlines() if "composite" in line]
    assert claimed == ["capture.mp4"]


@pytest.mark.parametrize("system, name, ids", [("ntsc", "NTSC", 4), ("pal", "PAL", 8),
                                               ("pal-m", "PAL-M", 8)])
def test_sink_writes_what_the_ld_decode_tools_need(launch, tmp_path, system, name, ids):
    launch(f"videotestsrc num-buffers=6 ! compositeenc system={system} ! tbcsink location=a.tbc",
           cwd=tmp_path)
    # A copy that starts a frame in shows that the phase is measured, not counted.
    launch("filesrc location=a.tbc ! tbcdemux start-frame=1 frames=4 ! tbcsink location=b.tbc",
           cwd=tmp_path)
    text = (tmp_path / "b.tbc.json").read_text()
    assert "null" not in text and "\\" not in text
    video, fields = (json.loads(text)[key] for key in ("videoParameters", "fields"))
    assert (video["system"], video["numberOfSequentialFields"]) == (name, 8)
    assert video["isSubcarrierLocked"] is False
    assert (tmp_path / "b.tbc").stat().st_size == 16 * video["fieldWidth"] * video["fieldHeight"]
    want = [(n, n % 2 == 0, (n + 2) % ids + 1) for n in range(8)]
    assert [(f["seqNo"] - 1, f["isFirstField"], f["fieldPhaseID"]) for f in fields] == want
    query = sqlite3.connect(tmp_path / "b.tbc.db").execute
    assert list(query("SELECT field_id, is_first_field, field_phase_id FROM field_record")) == want
    assert list(query("SELECT system, number_of_sequential_fields, video_sample_rate FROM capture")
                ) == [(name.replace("-", "_"), 8, video["sampleRate"])]


def test_sink_reports_a_full_device(launch, tmp_path):
    (tmp_path / "full.tbc").symlink_to("/dev/full")
    result = launch("videotestsrc num-buffers=2 ! compositeenc ! tbcsink location=full.tbc",
                    ok=False, cwd=tmp_path)
    assert "'full.tbc': cannot write to it" in result.stderr

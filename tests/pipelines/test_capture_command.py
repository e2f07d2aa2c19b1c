"""Captures through scanline, export-capture and batch-export, checked by ffmpeg."""
import getpass
import json
import os
import shutil
import socket
import subprocess
import time
import wave

import numpy as np
import pytest

from composite_signals import add_sound, copy_capture
from conftest import AWKWARD, ROOT

FRAMES = 9
FRAME = 1001 / 30000
# A pop-on caption, shown from frame 3 and erased at frame 7.
CAPTION = {0: b"\x14\x20", 1: b"\x14\x70", 2: b"Hi", 3: b"\x14\x2f", 7: b"\x14\x2c"}


@pytest.fixture(scope="module")
def capture(launch, tmp_path_factory):
    """A noisy, moving, widescreen NTSC disc with sound, captions, chapters and late VITC."""
    folder = tmp_path_factory.mktemp("capture")
    launch(f"videotestsrc num-buffers={FRAMES} pattern=smpte75 horizontal-speed=3"
           " ! video/x-raw,framerate=30000/1001,width=320,height=180 ! compositeenc noise=0.004"
           " ! tbcsink location=disc.tbc", cwd=folder)

    def add_codes(fields):
        for frame, field in enumerate(fields[::2]):
            field["vbi"] = {"vbiData": [0, 0, 0x881ddd if frame < 5 else 0x882ddd]}
            field["cc"] = dict(zip(("data0", "data1"), CAPTION.get(frame, (0, 0))))
        fields[4]["vitc"] = {"vitcData": [2, 4, 0, 0, 1, 0, 1, 0]}  # 01:01:00;02
    return add_sound(folder / "disc.tbc", 13244, add_codes)


@pytest.fixture(scope="module")
def whole(run, capture):
    output = capture.with_name("whole.mkv")
    assert "%" in run("export-capture", capture, output).stderr
    return output


def ffmpeg(path, *how):
    return subprocess.check_output(["ffmpeg", "-v", "error", "-i", f"file:{path}", *how, "-"])


def probe(path):
    return json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-show_streams", "-show_chapters", "-show_format",
         "-count_packets", "-of", "json", f"file:{path}"]))


def frames(path):
    lines = ffmpeg(path, "-map", "v", "-fps_mode", "passthrough", "-f", "framemd5").splitlines()
    return [line.split()[-1] for line in lines if line[:1] != b"#"]


def everything(path):
    report = probe(path)
    picture = report["streams"][0]
    return {"frames": frames(path), "sound": ffmpeg(path, "-f", "s16le"),
            "captions": ffmpeg(path, "-f", "srt").decode(),
            "chapters": [(one["tags"]["title"], round(float(one["start_time"]) / FRAME))
                         for one in report["chapters"]],
            "timecode": report["format"]["tags"]["TIMECODE"],
            "tags": [picture[key] for key in (
                "pix_fmt", "field_order", "color_range", "color_space", "color_primaries",
                "color_transfer", "sample_aspect_ratio", "r_frame_rate")]}


def test_an_export_keeps_all_that_the_disc_has(capture, whole):
    got = everything(whole)
    assert len(set(got["frames"])) == len(got["frames"]) == FRAMES
    assert got["sound"] == capture.with_suffix(".pcm").read_bytes()
    assert "00:00:00,100 --> 00:00:00,23" in got["captions"] and "Hi" in got["captions"]
    assert got["chapters"] == [("Chapter 1", 0), ("Chapter 2", 5)]
    assert got["timecode"] == "01:00:59;28"
    assert got["tags"] == ["yuv422p10le", "tt", "tv", "smpte170m", "smpte170m", "bt709", "25:22",
                           "30000/1001"]


@pytest.mark.parametrize("name, stored, depth", [
    ("Y444_16LE", "yuv444p16le", 16), ("Y444_12LE", "yuv444p12le", 12),
    ("I422_10LE", "yuv422p10le", 10), ("GRAY16_LE", "gray16le", 16)])
def test_an_export_is_the_deep_decode_rounded(run, launch, capture, tmp_path, name, stored, depth):
    launch(f"filesrc location={capture} ! tbcdemux frames=1 context-frames=1 ! combsep"
           " ! video/x-raw,format=Y444_16LE ! filesink location=exact", cwd=tmp_path)
    run("export-capture", "--frames=1", "--format", name, capture, tmp_path / "a.mkv")
    picture = probe(tmp_path / "a.mkv")["streams"][0]
    assert (picture["pix_fmt"], picture["color_range"]) == (stored, "tv")
    count = 760 * 488 * (3 if "444" in name else 1)
    got = np.frombuffer(ffmpeg(tmp_path / "a.mkv", "-f", "rawvideo"), "<u2", count)
    exact = np.fromfile(tmp_path / "exact", "<u2", count) / 2 ** (16 - depth)
    assert np.abs(got - exact).max() < 0.54


def test_the_decoders_options_mean_what_the_elements_do(run, capture, tmp_path):
    copy_capture(capture, tmp_path, AWKWARD)
    words = ["export", "--mode=2d", "--chroma-gain=1.5", "--chroma-phase=-10", "--system=ntsc-j",
             "--black-level=16000", "--reverse-fields", "--full-raster", "--start-frame=2",
             "--frames=1", "--pixel-format=yuv444p16le", tmp_path / (AWKWARD + ".tbc"), "a.mkv"]
    run("scanline", *words, cwd=tmp_path)
    run("sh", "-c", f"gst-launch-1.0 filesrc location={capture} ! tbcdemux system=ntsc-j"
        " black-level=16000 reverse-fields=true start-frame=2 frames=1 ! combsep mode=2d"
        " chroma-gain=1.5 chroma-phase=-10 crop=none ! video/x-raw,format=Y444_16LE"
        " ! filesink location=exact", cwd=tmp_path)
    assert ffmpeg(tmp_path / "a.mkv", "-f", "rawvideo") == (tmp_path / "exact").read_bytes()
    assert probe(tmp_path / "a.mkv")["streams"][0]["field_order"] == "bb"
    line = run("scanline", *words, "--dry-run", "--force", cwd=tmp_path).stdout.splitlines()[-1]
    assert "Got EOS" in run("sh", "-c", line.replace("autovideosink", "fakesink")).stdout


def test_the_name_chooses_the_container_and_no_source_is_replaced(run, capture, whole, tmp_path):
    run("scanline", "export", "--frames=1", "--full-raster", capture, tmp_path / "full.mp4")
    assert probe(tmp_path / "full.mp4")["streams"][0]["height"] == 528  # 4:2:0 fields, so padded.
    run("export-capture", "--frames=2", capture, tmp_path / "a.mp4")
    report = probe(tmp_path / "a.mp4")
    assert "mp4" in report["format"]["format_name"]
    assert report["streams"][0]["codec_name"] == "h264"
    sound = capture.with_suffix(".pcm")
    before = sound.read_bytes()
    run("export-capture", "--force", capture, sound, ok=False)
    assert sound.read_bytes() == before
    said = run("scanline", "export", "--mode=2d", whole, tmp_path / "b.mkv", ok=False).stderr
    assert "is for a .tbc or .cvbs capture" in said


def test_a_range_matches_the_whole_and_replaces_only_when_forced(run, capture, whole, tmp_path):
    copy_capture(capture, tmp_path, AWKWARD)
    output = tmp_path / (AWKWARD + ".mkv")
    output.write_text("precious")
    command = ["export-capture", "--start", 4, "--frames=02", AWKWARD + ".tbc", output.name]
    assert "--force" in run(*command, ok=False, cwd=tmp_path).stderr
    assert output.read_text() == "precious"
    run(*command, "--force", cwd=tmp_path)
    got = everything(output)
    assert got["frames"] == frames(whole)[4:6]
    assert got["sound"] == capture.with_suffix(".pcm").read_bytes()[4 * 5886:4 * 8829]
    assert got["chapters"] == [("Chapter 1", 0), ("Chapter 2", 1)]
    assert got["timecode"] == "01:01:00;04" and "Hi" in got["captions"]
    assert len(list(tmp_path.iterdir())) == 4


def write_wave(path, samples, width):
    with wave.open(str(path), "wb") as file:
        file.setparams((2, width, 48000, 0, "NONE", ""))
        file.writeframes(samples)


def test_every_audio_pair_is_kept_and_outside_sound_follows_a_range(run, capture, tmp_path):
    np.fromfile(capture, "<u2").reshape(FRAMES, 526, 910)[:5, :525].tofile(tmp_path / "a.cvbs")
    sounds = [np.random.default_rng(seed).bytes(6 * 8008) for seed in range(3)]
    for name, samples in zip(("a_audio_0.wav", "a_audio_5.wav", "hifi.wav"), sounds):
        write_wave(tmp_path / name, samples, 3)
    run("scanline", "export", "--audio", "hifi.wav@0.0167", "--start-frame=2", "a.cvbs", "a.mkv",
        cwd=tmp_path)
    heard = [ffmpeg(tmp_path / "a.mkv", "-map", f"a:{n}", "-f", "s24le") for n in range(3)]
    assert heard[:2] == [samples[6 * 3204:] for samples in sounds[:2]]
    assert sounds[2].index(heard[2][:600]) / 6 == pytest.approx(48000 * (2 * FRAME - 0.0167), abs=1)


def test_a_film_on_disc_is_restored_at_its_own_rate(run, launch, tmp_path):
    launch("videotestsrc num-buffers=20 pattern=circular horizontal-speed=2"
           " ! video/x-raw,framerate=24000/1001 ! compositeenc noise=0.005"
           " ! tbcsink location=film.tbc", cwd=tmp_path)
    run("scanline", "restore", "--quality=fast", "--denoise=off", "film.tbc", "a.mkv", cwd=tmp_path)
    picture = probe(tmp_path / "a.mkv")["streams"][0]
    assert (picture["r_frame_rate"], picture["field_order"]) == ("24000/1001", "progressive")
    assert len(set(frames(tmp_path / "a.mkv"))) == int(picture["nb_read_packets"]) == 20


@pytest.fixture
def sshlogin(tmp_path_factory):
    """An sshd on loopback with keys of its own; gives the login, and the server's log."""
    folder = tmp_path_factory.mktemp("ssh")
    for key in ("host", "user"):
        subprocess.check_call(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key])
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        port = spare.getsockname()[1]
    (folder / "server").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host\nPidFile none\nStrictModes no\n"
        f"AuthorizedKeysFile {folder}/user.pub\nAuthenticationMethods publickey\n"
        f"SetEnv PARALLEL_HOME={folder}\n")
    (folder / "known").write_text(f"[127.0.0.1]:{port} " + (folder / "host.pub").read_text())
    (folder / "client").write_text(
        f"HostName 127.0.0.1\nPort {port}\nUser {getpass.getuser()}\nIdentityFile {folder}/user\n"
        f"IdentitiesOnly yes\nIdentityAgent none\nUserKnownHostsFile {folder}/known\n"
        "BatchMode yes\n")
    if os.geteuid() == 0:
        os.makedirs("/run/sshd", exist_ok=True)  # Debian's service makes it, if that has ever run.
    log = folder / "log"
    log.touch()
    with subprocess.Popen(["/usr/sbin/sshd", "-D", "-f", folder / "server", "-E", log]) as server:
        try:
            while "listening" not in log.read_text():
                assert server.poll() is None, log.read_text()
                time.sleep(0.02)
            yield f"2/ssh -F {folder}/client shelf", log
        finally:
            server.terminate()


def test_a_batch_over_ssh_equals_a_single_run(run, capture, whole, sshlogin, tmp_path):
    login, log = sshlogin
    copy_capture(capture, tmp_path, AWKWARD)
    run("batch-export", "--chunk=4", "--sshlogin", login, "--mode=3d", ".", AWKWARD, cwd=tmp_path)
    [output] = (tmp_path / AWKWARD).iterdir()
    assert everything(output) == everything(whole)
    assert log.read_text().count("Accepted publickey") >= 4


def test_a_mixed_shelf_is_restored_around_its_bad_files(run, capture, interlaced_video, tmp_path):
    np.fromfile(capture, "<u2", 525 * 910).tofile(tmp_path / "old.composite")
    shutil.copy(interlaced_video, tmp_path / "tape.MKV")
    for name in ("!bad.tbc", "worse.avi"):
        (tmp_path / name).write_bytes(bytes(1000))
    result = run("batch-export", "--restore", "--mode=2d", ".", "out", ok=False, cwd=tmp_path)
    assert "!bad.tbc': it has no sidecar" in result.stderr and "worse.avi" in result.stderr
    assert "2 of 4 captures failed" in result.stderr
    assert sorted(os.listdir(tmp_path / "out")) == ["old.mkv", "tape.mkv"]
    assert len(frames(tmp_path / "out/tape.mkv")) == 24


def test_a_batch_goes_on_where_it_stopped(run, capture, whole, tmp_path):
    broken = tmp_path / "bin/ffmpeg"  # So the ranges are made, but never joined.
    broken.parent.mkdir()
    broken.symlink_to("/bin/false")
    script = [ROOT / "pipelines/batch-export", "--chunk=5", capture, tmp_path / "out"]
    run("env", f"PATH={broken.parent}:{os.environ['PATH']}", *script, ok=False)
    # The second range is swapped for the first, which shows in the result if it is not made again.
    shutil.copy(tmp_path / "out/.disc.parts/0.mkv", tmp_path / "out/.disc.parts/5.mkv")
    run("env", *script)
    assert frames(tmp_path / "out/disc.mkv") == frames(whole)[:5] * 2
    assert "is left" in run("env", *script).stderr
    assert os.listdir(tmp_path / "out") == ["disc.mkv"]

"""The command's pictures, and its manners."""
import json
import os
import pty
import re
import signal
import subprocess
import time

import numpy as np
import pytest

from conftest import AWKWARD, SCANLINE
from footage import BFF, MPEG2, TFF, ffmpeg, luma, pan, probe, times, tracks, worst_psnr, write

PLAIN = ["--quality", "fast", "--denoise", "off"]
FILM = "24000/1001"


@pytest.fixture
def restore(run, tmp_path):
    def call(source, *options, name="out.mkv", ok=True, verb="restore"):
        plain = PLAIN if verb == "restore" else []
        call.said = run("scanline", verb, *plain, *options, source, tmp_path / name, ok=ok).stderr
        return tmp_path / name
    return call


@pytest.fixture(scope="module")
def tape(tmp_path_factory):
    """24 fields, top first, with no flags."""
    return write(tmp_path_factory.mktemp("tape") / "tape.avi", pan(24),
                 f"-vf {TFF},setfield=prog -pix_fmt yuv422p -c:v huffyuv")


@pytest.mark.parametrize("name, words, scan, pixels", [
    ("in.avi", f"-vf {TFF},setfield=prog -pix_fmt yuv422p -c:v huffyuv", "tff", "yuv422p"),
    ("in.avi", f"-vf {BFF},setfield=prog -pix_fmt yuv420p -c:v magicyuv", "bff", "yuv420p"),
    ("in.mpg", f"-vf {BFF},setfield=tff -pix_fmt yuv420p {MPEG2}", "bff", "yuv420p"),
    ("in.mov", f"-vf {TFF},setfield=tff -c:v v210", "tff", "yuv422p10le"),
    ("in.avi", f"-vf {TFF},setfield=prog -pix_fmt yuyv422 -c:v rawvideo", "tff", "yuv422p")])
def test_video_goes_to_field_rate_in_the_order_of_its_pictures(run, restore, tmp_path, name, words,
                                                               scan, pixels):
    source = write(tmp_path / name, pan(24), words)
    found = json.loads(run("scanline", "inspect", "--json", source).stdout)
    assert (found["scan"], found["differs_from_flags"]) == (scan, name != "in.mov")
    result = restore(source)
    assert worst_psnr(luma(result), pan(24)) > 33
    assert np.allclose(np.diff(times(result)), 0.02)
    assert tracks(result, "video")[0]["pix_fmt"] == pixels


def test_progressive_pictures_keep_their_rate_and_every_sample(restore, tmp_path):
    pictures = np.concatenate([np.full((40, 96, 192), 16), pan(16, 0.4)])
    result = restore(write(tmp_path / "in.mov", pictures, "-vf setfield=tff -c:v v210", 25),
                     "--verbose")
    assert np.array_equal(luma(result), pictures)
    assert "though the flags say top field first" in restore.said


@pytest.mark.parametrize("filters, rate", [("telecine", FILM), ("telecine=bottom:32", FILM),
                                           ("phase=b", "25")])
def test_film_goes_to_its_own_rate(restore, tmp_path, filters, rate):
    result = restore(write(tmp_path / "in.avi", pan(24), f"-vf {filters} -c:v ffv1", rate))
    got, want = luma(result), pan(24)
    assert len(got) == 24 and np.allclose(np.diff(times(result)),
                                          0.04 if rate == "25" else 1.001 / 24, atol=1e-3)
    assert np.array_equal(got[1:], want[1:] if filters != "phase=b" else want[:-1])


def test_a_mixture_goes_to_field_rate_with_the_film_woven(restore, tmp_path):
    pictures = pan(60)[[int(n / 2.5) for n in range(60)] + list(range(30, 60))]
    got = luma(restore(write(tmp_path / "in.avi", pictures, f"-vf {TFF} -c:v ffv1", "60000/1001")))
    assert "mixture" in restore.said
    assert np.array_equal(got[:58], pictures[:58]) and worst_psnr(got, pictures) > 33


def test_noise_is_measured_and_reduced_unasked(run, tmp_path):
    noisy = np.rint(pan(12) + 5 * np.random.default_rng(1).standard_normal(pan(12).shape))
    said = run("scanline", "restore", "--verbose", write(tmp_path / "in.y4m", noisy, "", 25),
               tmp_path / "out.mkv").stderr
    assert 4 < float(re.search(r"noise measured ([\d.]+)", said)[1]) < 6
    assert worst_psnr(luma(tmp_path / "out.mkv"), pan(12)) > worst_psnr(noisy, pan(12)) + 3


def test_a_change_of_shape_is_fitted(restore, tmp_path):
    parts = [
        write(
            tmp_path / f"{n}.ts", np.maximum(pan(count), 100),
            f"-vf {TFF},setfield=tff -pix_fmt yuv420p {MPEG2} -aspect {aspect} "
            f"-output_ts_offset {start}"
        ) for n, (count, aspect, start) in enumerate([(48, "4:3", 1), (24, "16:9", 1.96)])
    ]
    (tmp_path / "in.ts").write_bytes(b"".join(part.read_bytes() for part in parts))
    result = restore(tmp_path / "in.ts")
    got = luma(result)
    assert len(got) == 72 and tracks(result, "video")[0]["display_aspect_ratio"] == "4:3"
    assert [(picture.mean(1) > 50).sum() for picture in got[[47, 48]]] == [96, 72]
    assert "16:9" in restore.said


def test_a_range_is_the_same_frames_as_in_the_whole(restore, tmp_path):
    source = write(tmp_path / "in.ts", pan(200), f"-vf {TFF},setfield=tff -pix_fmt yuv420p {MPEG2}")
    part = restore(source, "--from", "0:03.1", "--to", "3.5", name="part.mkv")
    assert np.array_equal(luma(part), luma(restore(source))[155:175])


@pytest.mark.parametrize("width, height, left, top", [(96, 48, 8, 4), (95, 45, 2, 6)])
def test_a_crop_comes_before_the_deinterlacer_and_is_exact(run, restore, tmp_path, width, height,
                                                           left, top):
    source = write(tmp_path / "in.mkv", pan(24), f"-vf {TFF},setfield=tff,format=yuv420p -c:v ffv1")
    crop = ["--crop", f"{width}:{height}:{left}:{top}"]
    line = run("scanline", "restore", "--dry-run", *crop, source, tmp_path / "out.mkv").stdout
    assert line.index("edgetrim mode=crop") < line.index("linedouble")
    want = pan(24)[:, top:top + height, left:left + width]
    assert worst_psnr(luma(restore(source, *crop)), want) > 33


def test_the_default_restores_an_interlaced_picture(run, tmp_path):
    """Against the truth, and against bwdif with hqdn3d."""
    noisy = np.rint(pan(24) + 4 * np.random.default_rng(2).standard_normal(pan(24).shape))
    source = write(tmp_path / "in.avi", noisy, f"-vf {TFF},setfield=prog,format=yuv422p -c:v ffv1")
    run("scanline", "restore", source, tmp_path / "out.mkv")
    ffmpeg(f"-i {source} -vf bwdif=1:0,hqdn3d -c:v ffv1 {tmp_path}/peer.mkv")
    ours, peer = (worst_psnr(luma(tmp_path / name), pan(24)) for name in ("out.mkv", "peer.mkv"))
    assert ours > max(peer, worst_psnr(noisy, pan(24))) + 1


def test_a_deeper_output_gets_the_bits_between_the_codes(restore, tape):
    shallow = luma(restore(tape))
    deep = luma(restore(tape, "--pixel-format", "yuv422p10le", name="deep.mkv"))
    assert np.array_equal(deep[::2, ::2], shallow[::2, ::2])  # The lines that were there.
    assert (deep[::2, 1::2] % 1 != 0).mean() > 0.5
    assert worst_psnr(deep, pan(24)) > 33


def test_the_custom_method_takes_its_taps(restore, tape):
    usual, stated, other = (luma(restore(tape, "--force", "--method", "custom", *taps))
                            for taps in ([], ["--taps", "-1,5,5,-1"], ["--taps", "1,1"]))
    assert np.array_equal(usual, stated) and not np.array_equal(usual, other)
    assert worst_psnr(usual, pan(24)) > 25


def test_export_keeps_the_fields_and_says_their_true_order(restore, tape):
    result = restore(tape, verb="export")
    assert np.array_equal(luma(result), luma(tape))
    assert tracks(result, "video")[0]["field_order"] == "tt"


@pytest.mark.parametrize("name, options, codec, pixels",
                         [("a.mp4", [], "h264", "yuv420p"), ("a.mov", [], "prores", "yuv422p10le"),
                          ("a.webm", [], "av1", "yuv420p"), ("a.y4m", [], "rawvideo", "yuv422p"),
                          ("a.mp4", ["--profile", "hevc"], "hevc", "yuv420p"),
                          ("a.x", ["--profile", "v210"], "v210", "yuv422p10le")])
def test_each_profile_holds_the_picture_and_its_shape(restore, tape, name, options, codec, pixels):
    result = restore(tape, "--aspect", "4:3", *options, name=name)
    video = tracks(result, "video")[0]
    assert (video["codec_name"], video["pix_fmt"], video["display_aspect_ratio"]) == (codec, pixels,
                                                                                      "4:3")
    assert worst_psnr(luma(result), pan(24)) > 30
    assert ("stored as 8-bit 4:2:0" in restore.said) == (pixels == "yuv420p")


def test_y4m_goes_through_pipes(restore, tape, tmp_path):
    piped = subprocess.run([SCANLINE, "restore", *PLAIN, "-", "-"], capture_output=True, check=True,
                           input=ffmpeg(f"-i {tape} -f yuv4mpegpipe -"))
    (tmp_path / "piped.y4m").write_bytes(piped.stdout)
    assert np.array_equal(luma(tmp_path / "piped.y4m"), luma(restore(tape)))


def test_the_dry_run_writes_nothing_and_its_line_runs(run, tmp_path, interlaced_video):
    (tmp_path / AWKWARD).write_bytes(interlaced_video.read_bytes())
    line = run("scanline", "restore", "--dry-run", AWKWARD, "out.mkv",
               cwd=tmp_path).stdout.splitlines()[-1]
    assert "linedouble" in line and os.listdir(tmp_path) == [AWKWARD]
    assert "Got EOS" in run("sh", "-c", line.replace("autovideosink", "fakesink")).stdout


@pytest.mark.parametrize("field", [0, 17, 30, 47])
def test_still_is_the_field_asked_for_with_square_pixels(run, tmp_path, field):
    source = write(tmp_path / "in.ts", pan(48),
                   f"-vf {TFF},setfield=tff -pix_fmt yuv420p {MPEG2} -aspect 4:3")
    run("scanline", "still", "--at", field / 50, source, tmp_path / "out.png")
    video = tracks(tmp_path / "out.png", "video")[0]
    assert (video["width"], video["height"]) == (128, 96)
    assert (tmp_path / "out.png").read_bytes().count(b"IEND") == 1
    ffmpeg(f"-i {tmp_path}/out.png -s 192x96 -pix_fmt yuv444p -c:v ffv1 {tmp_path}/back.nut")
    assert np.square(luma(tmp_path / "back.nut") - pan(48)).mean((1, 2)).argmin() == field


def test_damage_and_a_cut_are_survived_and_named(restore, tape, tmp_path):
    (tmp_path / "cut.avi").write_bytes(tape.read_bytes()[:tape.stat().st_size // 2])
    assert 8 <= len(times(restore(tmp_path / "cut.avi"))) <= 12 and "cut short" in restore.said
    whole = write(tmp_path / "in.ts", pan(100),
                  f"-vf {TFF},setfield=tff -pix_fmt yuv420p {MPEG2}").read_bytes()
    middle = len(whole) // 376 * 188
    (tmp_path / "in.ts").write_bytes(whole[:middle] + bytes(9000) + whole[middle + 9000:])
    assert len(times(restore(tmp_path / "in.ts", "--force"))) == 100 and "damaged" in restore.said


@pytest.mark.parametrize("words, status, named",
                         [("restore notes.txt out.mkv", 1, "notes.txt"),
                          ("restore absent.avi out.mkv", 1, "absent.avi"),
                          ("restore tape.avi out.xyz", 2, "out.xyz"),
                          ("restore tape.avi old.mkv", 1, "--force"),
                          ("restore --force --container mkv tape.avi link.mkv", 1, "is the input"),
                          ("restore tape.avi nowhere/out.mkv", 1, "nowhere"),
                          ("restore --scan up tape.avi out.mkv", 2, "--scan"),
                          ("restore --profile ffv1 tape.avi out.mp4", 2, "ffv1"),
                          ("restore --method nope tape.avi out.mkv", 2, "nope"),
                          ("restore --crop 500:20:0:0 tape.avi out.mkv", 1, "--crop"),
                          ("restore --audio notes.txt tape.avi out.mkv", 1, "notes.txt"),
                          ("restore --quiet --from 60 tape.avi out.mkv", 1, "no frame"),
                          ("still --at 9 tape.avi out.png", 1, "no frame"),
                          ("restore --quiet --profile y4m tape.avi /dev/full", 1, "No space left"),
                          ("mend tape.avi", 2, "mend")])
def test_a_fault_is_one_line_and_leaves_nothing(run, tape, tmp_path, words, status, named):
    files = {
        "notes.txt": b"Notes about a tape.\n" * 200,
        "old.mkv": b"old",
        "tape.avi": tape.read_bytes()
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "link.mkv").symlink_to("tape.avi")
    done = run("scanline", *words.split(), cwd=tmp_path, ok=False)
    assert done.returncode == status and named in done.stderr and len(done.stderr.splitlines()) == 1
    assert {each.name: each.read_bytes()
            for each in tmp_path.iterdir() if not each.is_symlink()} == files


def test_a_failed_write_keeps_the_old_file(run, tape, tmp_path):
    (tmp_path / "out.mkv").write_text("old")
    said = run("sh", "-c", 'ulimit -f 800; exec "$@"', "-", SCANLINE, "restore", "--force",
               "--profile", "v210", tape, "out.mkv", cwd=tmp_path, ok=False).stderr
    assert "cannot write 'out.mkv'" in said
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_ctrl_c_leaves_a_file_that_plays_and_a_terminal_sees_progress(tape, tmp_path):
    stream = ffmpeg(f"-i {tape} -f yuv4mpegpipe -")
    terminal, other_end = pty.openpty()
    os.set_blocking(terminal, False)
    said = b""
    with subprocess.Popen([SCANLINE, "restore", *PLAIN, "-", tmp_path / "out.mp4"],
                          stdin=subprocess.PIPE, stderr=other_end, bufsize=0) as command:
        command.stdin.write(stream)
        deadline = time.monotonic() + 60
        while b"real time" not in said and time.monotonic() < deadline:
            command.stdin.write(stream[stream.index(b"FRAME"):])
            said += open(terminal, "rb", 0, closefd=False).read() or b""
        command.send_signal(signal.SIGINT)
    assert command.returncode == 1 and b"real time" in said and b"partial" in os.read(
        terminal, 1 << 16)
    assert worst_psnr(luma(tmp_path / "out.mp4")[:2], pan(2)) > 30


def test_any_file_name_works(run, tape, tmp_path):
    (tmp_path / f"http:{AWKWARD}%d").write_bytes(tape.read_bytes())
    run("scanline", "restore", *PLAIN, f"http:{AWKWARD}%d", f"{AWKWARD}.mkv", cwd=tmp_path)
    assert len(probe(tmp_path / f"{AWKWARD}.mkv", "-show_packets")["packets"]) == 24
    assert "$(d)" in json.loads(
        run("scanline", "inspect", "--json", f"http:{AWKWARD}%d", cwd=tmp_path).stdout)["input"]


def test_the_manual_page_has_every_option(run):
    page = run("scanline", "--man-page").stdout.replace("\\-", "-")
    options = re.findall(r"^  (--[a-z-]+)", run("scanline", "--help").stdout, re.M)
    assert len(options) > 15 and [each for each in options if each not in page] == []

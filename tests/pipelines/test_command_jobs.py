"""Whole jobs: folders, discs, film scans, camcorder tapes, previews and reports."""
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from conftest import AWKWARD, SCANLINE
from footage import (TFF, dv, ffmpeg, grey, join, luma, make, pan, probe, samples, tags, times,
                     tone,
                     tracks, worst_psnr, write)


def report_of(path):
    return json.loads(path.read_text())["files"]


def listing(folder):
    return sorted(str(each.relative_to(folder)) for each in folder.rglob("*") if each.is_file())


def test_a_box_overnight(launch, command, tmp_path):
    box = tmp_path / "box"
    (box / "1990s").mkdir(parents=True)
    clip = make(box / "a.avi", f"{grey(0.2)} {tone(0.2)}")
    for name in ("A.mpg", "1990s/b.MOV", f"{AWKWARD}.avi", "a.avi.mkv", "._a.avi", "notes.txt"):
        shutil.copy(clip, box / name)
    (box / "empty.avi").touch()
    (box / "1990s/round").symlink_to(box)
    launch("videotestsrc num-buffers=1 ! compositeenc ! tbcsink location=tape.tbc", cwd=box)
    shutil.copy(box / "tape.tbc", box / "tape_chroma.tbc")
    options = "--report", box / "done/report.json"
    done = command("restore", box, "box/done", *options, ok=False)
    made = ["1990s/b.mp4", "A.mpg.mp4", "a.avi (2).mp4", "a.avi.mp4", "tape.mp4", f"{AWKWARD}.mp4"]
    assert listing(done) == sorted([*made, "report.json"])
    assert "6 done, 0 finished already, 1 failed" in command.said
    (failed,) = [each for each in report_of(done / "report.json") if each["status"] != "done"]
    assert failed["input"].endswith("empty.avi") and "empty" in failed["error"]

    (box / "empty.avi").unlink()
    (done / "tape.mp4").rename(done / "tape.partial.mp4")
    (done / ".scanline-a1B2c3").write_text("killed")
    stamps = {name: (done / name).stat().st_mtime_ns for name in made if name != "tape.mp4"}
    command("restore", box, "box/done", *options)
    assert listing(done) == sorted([*made, "report.json"])
    assert stamps == {name: (done / name).stat().st_mtime_ns for name in stamps}
    assert [each["status"]
            for each in report_of(done / "report.json")] == ["skipped"] * 5 + ["done"]


def test_a_stopped_batch_keeps_what_is_finished_and_names_the_rest_partial(tmp_path):
    (tmp_path / "box").mkdir()
    make(tmp_path / "box/a.avi", grey(0.2))
    short = make(tmp_path / "short.m2v", "-f lavfi -i testsrc2=720x576:25:d=1 -q:v 20")
    join(tmp_path / "box/b.m2v", *[short] * 200)
    words = [SCANLINE, "restore", "--scan", "tff", "--report", "report.json", "box", "done"]
    with subprocess.Popen(words, cwd=tmp_path, preexec_fn=lambda:
                          signal.signal(signal.SIGINT, signal.SIG_DFL)) as running:
        deadline = time.monotonic() + 100
        while time.monotonic() < deadline and not ((tmp_path / "done/a.mp4").exists() and any(
                each.stat().st_size > 1000 for each in (tmp_path / "done").glob(".*"))):
            time.sleep(0.05)
        running.send_signal(signal.SIGINT)
    assert running.returncode == 1 and listing(tmp_path / "done") == ["a.mp4", "b.partial.mp4"]
    assert [each["status"] for each in report_of(tmp_path / "report.json")] == ["done", "failed"]


def test_memory_does_not_grow_with_the_box(tmp_path):
    clip, peaks = make(tmp_path / "clip.avi", grey(0.2, "192x128")), []
    for count in (4, 24):
        (tmp_path / "box").mkdir(exist_ok=True)
        for n in range(count):
            shutil.copy(clip, tmp_path / f"box/{n}.avi")
        # From a small parent, since a child's peak begins as its parent's.
        measure = ("import resource, subprocess, sys; subprocess.check_call(sys.argv[1:]); "
                   "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
        peaks.append(int(subprocess.check_output([
            sys.executable, "-c", measure, SCANLINE, "restore", "--quiet", "--force", "box",
            "done"], cwd=tmp_path)))
    assert peaks[1] < peaks[0] + 10_000  # In kB. Each file's elements take 3,000.


def test_a_full_disk_fails_one_file_and_loses_none(run, tmp_path):
    (tmp_path / "box").mkdir()
    for name, count in (("a", 1), ("b", 100), ("c", 1)):
        write(tmp_path / f"box/{name}.avi", pan(count), "-c:v ffv1")
    run("sh", "-c", 'ulimit -f 400; exec "$@"', "-", SCANLINE, "export", "box", "done",
        cwd=tmp_path, ok=False)
    assert listing(tmp_path / "done") == ["a.mkv", "c.mkv"]


@pytest.mark.parametrize("words, status, named", [
    ("restore box out.mp4", 2, "should be one too"), ("restore box box", 2, "folder of their own"),
    ("restore empty done", 1, "no video"), ("restore --report box/a.avi box done", 1,
                                            "not a report"),
    ("restore --report o.mkv box/a.avi o.mkv", 2, "name of its own"),
    ("restore --crf 20 box/a.avi o.mkv", 2, "--crf"),
    ("restore --title 2 box/a.avi o.mkv", 2, "DVD"), ("restore --input-rate 18 box/a.avi o.mkv", 2,
                                                      "numbered"),
    ("restore --verify box/a.avi -", 2, "pipe"), ("export scan_%04d.dpx o.mkv", 1,
                                                  "no file is named like"),
    ("export data.iso o.mkv", 1, "data.iso"), ("inspect box", 1, "is a folder")])
def test_a_refusal_says_why(run, tmp_path, words, status, named):
    for folder in ("box", "empty"):
        (tmp_path / folder).mkdir()
    before = make(tmp_path / "box/a.avi", grey(0.2)).read_bytes()
    (tmp_path / "data.iso").write_bytes(bytes(1 << 20))
    done = run("scanline", *words.split(), cwd=tmp_path, ok=False)
    assert done.returncode == status and named in done.stderr and len(done.stderr.splitlines()) == 1
    assert listing(tmp_path) == ["box/a.avi", "data.iso"] and (tmp_path /
                                                               "box/a.avi").read_bytes() == before


def subtitle_packets(seconds):
    """A sector of a VOB, less its header: four pixels that show for a second."""
    stamp = int(90000 * seconds)
    pts = (0x21 << 32 | stamp >> 30 << 33 | (stamp >> 15 & 0x7fff) << 17 | 1 << 16 |
           (stamp & 0x7fff) << 1 | 1).to_bytes(5, "big")
    show = bytes.fromhex("0000 001e 03 3210 04 fff0 05 00a00b 00a00b 06 0004 0005 01 ff")
    unit = bytes.fromhex("0024 0006 90 90") + show + bytes.fromhex("0058 001e 02 ff")
    packet = b"\0\0\1\xbd" + (len(unit) +
                              9).to_bytes(2, "big") + b"\x81\x80\5" + pts + b"\x20" + unit
    padding = 2048 - 14 - len(packet) - 6
    return packet + b"\0\0\1\xbe" + padding.to_bytes(2, "big") + b"\xff" * padding


def with_subtitle(path, seconds, share):
    sectors = np.fromfile(path, np.uint8).reshape(-1, 2048)
    at = int(share * len(sectors))
    sector = np.frombuffer(sectors[at, :14].tobytes() + subtitle_packets(seconds), np.uint8)
    np.insert(sectors, at, sector, 0).tofile(path)
    return path


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    """A title of one second, and one of two chapters, whose VOB is in two files."""
    folder = tmp_path_factory.mktemp("dvd")
    parts = [make(folder / f"{n}.mpg", f"-f lavfi -i testsrc2=352x288:25:d={seconds} "
                  f"{tone(seconds)} -target pal-dvd -s 352x288")
             for n, seconds in enumerate((1, 2, 1.6))]
    (folder / "colours.rgb").write_text("000000\nff0000\n" + "ffffff\n" * 14)
    for words in (["-t", parts[0]], ["-t", "-a", "ac3+es", "-s", "fr", "-p", folder / "colours.rgb",
                                     "-c", "0",
                                     with_subtitle(parts[1], 1, 0.2), "-c", "0", parts[2]], ["-T"]):
        subprocess.run(["dvdauthor", "-o", folder / "wedding", *words], check=True,
                       capture_output=True,
                       env={**os.environ, "VIDEO_FORMAT": "PAL"})
    subprocess.run(["genisoimage", "-quiet", "-dvd-video", "-o", folder / "wedding.iso",
                    folder / "wedding"], check=True)
    vob = folder / "wedding/VIDEO_TS/VTS_02_1.VOB"
    data = vob.read_bytes()
    vob.write_bytes(data[:2048 * 101])
    vob.with_name("VTS_02_2.VOB").write_bytes(data[2048 * 101:])
    return folder


@pytest.mark.parametrize("name", ["wedding", "wedding/VIDEO_TS", "wedding.iso"])
def test_a_dvd_gives_its_longest_title_whole(command, disc, name):
    result = command("export", disc / name, "out.mkv")
    assert np.array_equal(luma(result),
                          np.concatenate([luma(disc / "1.mpg"), luma(disc / "2.mpg")]))
    assert np.allclose([float(each["start_time"]) for each in probe(result)["chapters"]],
                       times(result)[[0, 50]], atol=0.01)
    assert [tracks(result, kind)[0]["tags"]["language"] for kind in ("audio",
                                                                     "subtitle")] == ["spa", "fre"]
    red = result.read_bytes().split(b"palette: ")[1].split(b", ")[1]
    assert np.abs(np.array(list(bytes.fromhex(red.decode()))) - (255, 0, 0)).max() <= 2
    assert len(samples(result)) >= len(samples(disc / "1.mpg")) + len(samples(disc / "2.mpg"))
    assert "Left out: title 1" in command.said


def test_every_title_can_be_had(run, command, disc, tmp_path):
    assert len(json.loads(run("scanline", "inspect", "--json",
                              disc / "wedding").stdout)["titles"]) == 2
    assert len(times(command("export", disc / "wedding", "one.mkv", "--title", 1))) == 25
    command("export", disc / "wedding", "all.mkv", "--title", "all")
    assert [len(times(tmp_path / f"all-0{n}.mkv")) for n in (1, 2)] == [25, 90]
    shutil.copytree(disc / "wedding", tmp_path / "box/wedding")
    assert listing(command("export", tmp_path / "box", "done")) == ["wedding-01.mkv",
                                                                    "wedding-02.mkv"]
    command("export", disc / "wedding", "none.mkv", "--title", 3, ok=False)
    assert "only 2 titles" in command.said


def test_a_vob_has_its_palette_from_the_ifo_or_says_that_it_has_none(command, disc):
    assert b"palette: " in command("export", disc / "wedding/VIDEO_TS/VTS_02_1.VOB",
                                   "out.mkv").read_bytes()
    command("export", disc / "1.mpg", "alone.mkv")
    assert "a player will guess them" in command.said


def test_an_encrypted_or_incomplete_disc_is_refused(command, disc, tmp_path):
    copy = shutil.copytree(disc / "wedding/VIDEO_TS", tmp_path / "VIDEO_TS")
    (copy / "VTS_02_2.VOB").unlink()
    command("export", copy, "out.mkv", ok=False)
    assert "missing, short or damaged" in command.said
    sectors = np.fromfile(copy / "VTS_01_1.VOB", np.uint8).reshape(-1, 2048)
    sectors[(sectors[:, 17] == 0xe0) & (np.arange(len(sectors)) > 20), 20] |= 0x10
    sectors.tofile(copy / "VTS_01_1.VOB")
    command("export", copy, "out.mkv", "--title", 1, ok=False)
    assert "encrypted" in command.said and os.listdir(tmp_path) == ["VIDEO_TS"]


def test_a_subtitle_that_first_speaks_late_is_kept(command, tmp_path):
    source = make(tmp_path / "in.vob", "-f lavfi -i testsrc2=32x32:25:d=200 -c:v mpeg2video -q:v 2 "
                  "-f dvd")
    result = command("export", with_subtitle(source, 190.5, 0.94), "out.mkv")
    (packet,) = probe(result, "-select_streams s -show_packets")["packets"]
    assert abs(float(packet["pts_time"]) - 190) < 0.1 and abs(float(packet["duration_time"]) -
                                                              1) < 0.02


@pytest.mark.parametrize("ending, pixels", [("dpx", "gbrp10le"), ("tif", "rgb48le"),
                                            ("png", "rgb48be")])
@pytest.mark.parametrize("verb", ["export", "restore"])
def test_a_film_scan_keeps_every_bit(command, tmp_path, ending, pixels, verb):
    pattern = make(tmp_path / f"8mm_%04d.{ending}", "-f lavfi -i testsrc2=192x96:d=0.48 "
                   "-vf format=rgb48le,scale=96:48 "
                   f"-pix_fmt {pixels} -start_number 9996")
    result = command(verb, pattern, "out.mkv", "--input-rate", "18")
    assert np.allclose(times(result), np.arange(12) / 18, atol=0.001)
    assert ffmpeg(f"-i {result} -pix_fmt {pixels} -f md5 -") == ffmpeg("-start_number 9996 "
                                                                       f"-i {pattern} -f md5 -")


def test_a_missing_number_is_named_and_is_not_the_end(command, tmp_path):
    pattern = write(tmp_path / "s%d.png", pan(12), "")
    whole = luma(command("export", pattern, "whole.mkv"))
    assert "taken for 24" in command.said
    (tmp_path / "s4.png").unlink()
    (tmp_path / "s9.png").write_text("damaged")
    assert np.array_equal(luma(command("export", pattern, "out.mkv")),
                          whole[[0, 1, 2, 2, 4, 5, 6, 7, 7, 9, 10, 11]])
    assert "'s4.png' is missing" in command.said and "'s9.png' is missing" in command.said
    shutil.copy(tmp_path / "s1.png", pattern)
    assert len(times(command("export", pattern, "one.mkv"))) == 1


def test_a_tapes_recordings_become_chapters_or_files(command, tmp_path):
    dates = ["2001-05-06T10:00:00", "2001-05-06T10:00:09", "1999-12-24T23:59:59"]
    tape = join(tmp_path / "in.dv",
                *(dv(tmp_path / f"{n}.dv", seconds, f"-metadata creation_time={date}Z")
                  for n, (seconds, date) in enumerate(zip((2.2, 0.4, 1.2),
                                                          dates))))
    frames = np.fromfile(tape, np.uint8).reshape(-1, 12, 150, 80)
    vaux = frames[20, :, 3:6, 3:78].reshape(12, 3, 15, 5)
    vaux[vaux[..., 0] == 0x62, 4] = 0x15  # A dropout's date.
    frames.tofile(tape)
    chapters = probe(command("export", tape, "out.mkv"))["chapters"]
    assert [(each["tags"]["title"], float(each["start_time"])) for each in chapters] == list(
        zip([date.replace("T", " ") for date in dates], [0, 2.2, 2.6]))
    command("export", tape, "part.mkv", "--split")
    parts = sorted(tmp_path.glob("part*"))
    assert [(each.name, len(times(each)), tags(each)["creation_time"][:19])
            for each in parts] == list(
        zip(["part-01.mkv", "part-02.mkv", "part-03.mkv"], [55, 10, 30], dates))
    assert np.array_equal(np.concatenate([samples(each) for each in parts]), samples(tape))


def test_any_chapters_can_be_split_and_their_names_stay_text(command, tmp_path):
    (tmp_path / "c.txt").write_text(";FFMETADATA1\n" + "".join(
        f"[CHAPTER]\nTIMEBASE=1/1000\nSTART={start}\nEND={start + 100}\ntitle=../$({start})\n"
        for start in (100, 333)))
    source = write(tmp_path / "in.mkv", pan(40), f"{tone(0.8)} -i {tmp_path}/c.txt -map_chapters 2 "
                   f"-vf {TFF} -c:v ffv1 -c:a ac3")
    whole = command("restore", source, "whole.mkv")
    command("restore", source, "%d.mkv", "--split")
    parts = sorted(tmp_path.glob("%d*"))
    assert [tags(each)["title"] for each in parts] == ["../$(100)", "../$(333)"]
    assert np.array_equal(np.concatenate([luma(each) for each in parts]), luma(whole))
    assert sum(len(samples(each)) for each in parts) == len(samples(whole))


def blank_tape(path, kinds):
    """Fifteen frames of each kind."""
    random = np.random.default_rng(3)
    planes = np.empty((len(kinds), 15, 3, 96, 192))
    for part, kind in zip(planes, kinds):
        part[:] = np.reshape({"blue": (41, 240, 110), "title": (41, 240, 110),
                              "black": (16, 128, 128),
                              "sky": (130, 170, 100)}.get(kind, (0, 128, 128)), (3, 1, 1))
        snow = random.uniform(16, 235, (15, 96, 192))
        part[:, 0] = {"picture": pan(15), "dark": 16 + pan(15) / 8, "snow": snow, "gravel": snow[0],
                      "glitter": np.where(np.arange(96)[:, None] > 30, snow, 126),
                      }.get(kind, part[:, 0])
        if kind == "blue":
            part[:, 0, 8:14, 14:44] = 235  # PLAY
        if kind == "title":
            part[:, 0, 40:52, 60:130:2] = 235
    planes = np.clip(planes + random.normal(0, 1.5, planes.shape), 0, 255).astype(np.uint8)
    ffmpeg(f"-f rawvideo -pix_fmt yuv444p -s 192x96 -r 25 -i - {tone(0.6 * len(kinds))} -c:v ffv1 "
           f"-c:a pcm_s16le {path}", planes.tobytes())
    return path


@pytest.mark.parametrize("kinds, kept", [
    ("black blue snow picture blue picture snow" + " blue" * 10, (3, 6)),
    ("blue black picture black snow", (1, 4)),
    ("black dark sky", (0, 3)), ("glitter picture glitter", (0, 3)),
    ("title picture gravel", (0, 3)), ("gravel picture title", (0, 3))])
def test_trim_takes_blank_tape_off_the_ends_and_nothing_else(command, tmp_path, kinds, kept):
    source = blank_tape(tmp_path / "in.mkv", kinds.split())
    result = command("export", source, "out.mkv", "--trim", "auto", "--scan", "progressive")
    assert np.array_equal(luma(result), luma(source)[15 * kept[0]:15 * kept[1]])
    assert np.array_equal(samples(result), samples(source)[28800 * kept[0]:28800 * kept[1]])


def test_the_report_says_where_the_tape_is_blank(command, tmp_path):
    source = blank_tape(tmp_path / "in.mkv", "picture blue snow dark sky title black snow".split())
    command("export", source, "out.mkv", "--report", tmp_path / "report.json")
    (entry,) = report_of(tmp_path / "report.json")
    assert [(each["kind"], each["from"], each["to"]) for each in entry["events"]] == [
        ("no-signal", 0.6, 1.8), ("no-signal", 4.2, 4.8)]
    command("export", blank_tape(tmp_path / "blue.mkv", ["blue"]), "none.mkv", "--trim", "auto",
            ok=False)
    assert "all blue screen" in command.said


@pytest.mark.parametrize("verb", ["restore", "export"])
def test_crop_auto_takes_the_bars_and_not_a_dark_scene(command, tmp_path, verb):
    lit = np.tile(pan(24), (1, 3, 2))
    pictures = np.concatenate([16 + (lit - 16) * (np.arange(384) > 150), lit])
    pictures[..., :8] = pictures[..., -10:] = pictures[:, :36] = pictures[:, -36:] = 16
    source = write(tmp_path / "in.avi", pictures, f"-vf {TFF},setsar=8/9 -pix_fmt yuv422p "
                   "-c:v ffv1")
    result = command(verb, source, "out.mkv", "--crop", "auto")
    height, width = luma(result).shape[1:]
    assert 212 <= height <= 216 and 362 <= width <= 366
    assert tracks(result, "video")[0]["sample_aspect_ratio"] == "8:9"
    assert luma(result)[-1].min() > 30


def test_crf_sets_the_size(command, tmp_path):
    source = write(tmp_path / "in.y4m", pan(12), "")
    sizes = [command("restore", source, f"{crf}.mp4", "--crf", crf).stat().st_size
             for crf in (10, 30)]
    assert sizes[1] < 0.6 * sizes[0] and b"crf=30.0" in (tmp_path / "30.mp4").read_bytes()


@pytest.mark.parametrize("name, options", [("out.mkv", []), ("out.mov", ["--profile", "v210"]),
                                           ("out.mov", []), ("out.mp4", []),
                                           ("out.webm", []), ("out.y4m", []),
                                           ("out.mkv", ["--pixel-format", "bgr0"])])
def test_verify_gives_ffmpegs_sum(command, tmp_path, name, options):
    source = write(tmp_path / "in.mkv", np.clip(3 * pan(12) - 250, 0, 255),
                   f"{tone(0.48)} -map 0 -map 1 -map 1 -map 1 -c:v ffv1 "
                   "-c:a:0 aac -c:a:1 pcm_s24le -c:a:2 mp2", 25)
    result = command("export", source, name, "--verify", "--report", tmp_path / "report.json",
                     *options)
    (entry,) = report_of(tmp_path / "report.json")
    assert entry["verified"] is True
    assert f"MD5={entry['pictures_md5']}\n".encode() == ffmpeg(f"-i {result} -map 0:v -f md5 -")


@pytest.fixture(scope="module")
def noisy(tmp_path_factory):
    pictures = np.tile(pan(40), (1, 5, 3))
    return pictures, write(tmp_path_factory.mktemp("noisy") / "in.avi",
                           np.clip(pictures + np.random.default_rng(1).normal(0, 5, pictures.shape),
                                   0, 255),
                           f"{tone(0.8)} -vf {TFF},setsar=1 -pix_fmt yuv422p -c:v huffyuv "
                           "-c:a pcm_s16le")


def test_a_preview_clip_is_before_beside_after(command, noisy):
    truth, source = noisy
    result = command("preview", source, "clip.mkv", "--at", 0.4, "--quality", "fast")
    got = luma(result)[:, 40:]  # Below the labels.
    assert got.shape == (20, 440, 2 * 576) and len(tracks(result, "audio")) == 1
    assert worst_psnr(got[::2, :, :576], luma(source)[10:, 40:]) > 45
    assert worst_psnr(got[..., 576:], truth[20:, 40:]) > worst_psnr(got[..., :576],
                                                                    truth[20:, 40:]) + 6


def test_a_preview_sheet_shows_the_same_moment_before_and_after(command, noisy, tmp_path):
    truth, source = noisy
    (tmp_path / f"<b>&{AWKWARD}").symlink_to(source)
    sheet = luma(command("preview", tmp_path / f"<b>&{AWKWARD}", "sheet.png", "--at", 0.4,
                         "--quality", "fast"))[0]
    assert sheet.shape[0] >= 96 + 3 * 516 and sheet.shape[1] == 2 * 576 + 2 * 480 + 18
    assert sheet[:30].max() > 200
    before, after = sheet[126:606, :576], sheet[126:606, 582:1158]
    assert np.median(np.abs(before - luma(source)[10])) < 1
    assert np.median(np.abs(after - truth[20])) < 0.6 * np.median(np.abs(before[::2] -
                                                                         truth[20, ::2]))

"""Colour, shape and what a file knew; and that no old file is harmed."""
import json
import os
import re
import signal
import struct
import subprocess
import time
from fractions import Fraction

import numpy as np
import pytest

from conftest import SCANLINE
from footage import (TFF, dv, ffmpeg, grey, join, luma, make, pan, probe, rgb, tags, times, tone,
                     tracks, write)

GREEN = (32, 192, 64)


def green(size, matrix, seconds=0.4, rate=25):
    return (f"-f lavfi -i color=0x20c040:{size}:{rate}:d={seconds},format=rgb24,"
            f"scale=out_color_matrix={matrix},format=yuv420p,setsar=0,setparams=colorspace=unknown")


@pytest.mark.parametrize("size, rate, pixel, primaries",
                         [("720x480", "30000/1001", "8:9", "smpte170m"),
                          ("704x576", "25", "12:11", "bt470bg")])
def test_an_mp4_plays_anywhere_and_what_was_assumed_is_said(command, tmp_path, size, rate, pixel,
                                                            primaries):
    source = make(tmp_path / "in.avi", f"-f lavfi -i color=0x20c040:{size}:{rate}:d=0.2,setsar=0 "
                  f"{tone(0.2)} "
                  "-c:v mjpeg -pix_fmt yuvj422p -c:a mp2")
    result = command("restore", source, "out.mp4")
    video, data = tracks(result, "video")[0], result.read_bytes()
    assert [video[key] for key in ("pix_fmt", "color_range", "sample_aspect_ratio",
                                   "color_primaries")] == [
        "yuv420p", "tv", pixel, primaries]
    assert data.index(b"moov") < data.index(b"mdat") and np.abs(rgb(result) - GREEN).max() <= 3
    header = subprocess.run(f"ffmpeg -i {result} -c copy -bsf:v trace_headers -f null -".split(),
                            capture_output=True, text=True).stderr
    tick, scale = (int(re.search(name + r".*= (\d+)", header)[1]) for name in ("num_units_in_tick",
                                                                               "time_scale"))
    assert Fraction(scale, 2 * tick) == Fraction(rate)
    assert "taken for 4:3" in command.said and "taken for those of" in command.said
    master = tracks(command("export", source, "master.mkv"), "video")[0]
    assert master["color_range"] == "pc" and "color_primaries" not in master
    assert "4:3" not in command.said


@pytest.mark.parametrize("given, name, options, codes", [
    ("tv", "out.mp4", [], (16, 235)), ("tv", "out.mov", ["--profile", "v210"], (16, 235)),
    ("pc", "out.mp4", [], (16 + 16 * 219 / 255, 16 + 235 * 219 / 255))])
def test_grey_keeps_its_levels(command, tmp_path, given, name, options, codes):
    np.repeat([16, 235], 32 * 96).astype(np.uint8).tofile(tmp_path / "raw")
    source = make(tmp_path / "in.mkv", f"-f rawvideo -s 96x64 -pix_fmt gray -color_range {given} "
                  f"-i {tmp_path}/raw "
                  f"-c:v ffv1 -color_range {given}")
    assert np.allclose(luma(command("restore", source, name, *options))[0, [8, 56], 40], codes,
                       atol=0.6)


def test_joined_matrices_are_converted(command, tmp_path):
    parts = [make(tmp_path / f"{matrix}.ts", f"{green(size, matrix, 0.6)} -aspect 16:9 -colorspace "
                  f"{tag} -c:v mpeg2video")
             for size, matrix, tag in (("720x576", "bt601", "bt470bg"), ("1280x720", "bt709",
                                                                         "bt709"))]
    result = command("export", join(tmp_path / "in.ts", *parts), "out.mkv")
    assert max(np.abs(rgb(result, at) - rgb(part)).max() for at, part in zip((0.1, 0.9),
                                                                             parts)) <= 2


@pytest.mark.parametrize("verb, name", [("export", "out.mkv"), ("restore", "out.mp4"),
                                        ("still", "out.png")])
def test_the_matrix_is_guessed_before_the_crop(command, tmp_path, verb, name):
    source = make(tmp_path / "in.avi", f"{green('1280x720', 'bt709', 0.08)} -c:v ffvhuff")
    assert np.abs(rgb(command(verb, source, name, "--crop", "320:240:0:0")) - GREEN).max() <= 3


def test_high_definition_gets_its_own_matrix_and_primaries(command, tmp_path):
    """By the two standards' chromaticities, in the light of a BT.1886 screen."""
    to_709 = np.array([[0.9395, 0.0502, 0.0103], [0.0178, 0.9658, 0.0164],
                       [-0.0016, -0.0044, 1.0060]])
    want = 255 * (to_709 @ (np.array(GREEN) / 255)**2.4)**(1 / 2.4)
    source = make(tmp_path / "in.avi", f"{green('720x480', 'bt601', 0.08, '30000/1001')} "
                  "-c:v ffvhuff")
    result = command("restore", source, "out.mkv", "--size", 720)
    video = tracks(result, "video")[0]
    assert [video[key] for key in ("width", "color_space", "color_primaries")] == [960, "bt709",
                                                                                   "bt709"]
    assert np.abs(rgb(result) - want).max() <= 3


def test_interlaced_colour_rows_lie_in_their_places(command, tmp_path):
    """Cb rises by 4 a row, and row k of 4:2:0 lies at 2k + 0.5."""
    source = make(tmp_path / "in.mkv",
                  "-f lavfi -i nullsrc=s=64x48:d=0.2,format=yuv422p,geq=128:16+4*Y:128,"
                  "setfield=tff -c:v ffv1")
    result = command("export", source, "out.mkv", "--scan", "tff", "--pixel-format", "yuv420p")
    rows = np.frombuffer(ffmpeg(f"-i {result} -frames:v 1 -f rawvideo -"), np.uint8)[64 * 48 +
                                                                                     9::32]
    assert np.abs(rows[8:16] - (18.0 + 8 * np.arange(8, 16))).max() <= 1


@pytest.mark.parametrize("verb", ["export", "restore"])
def test_a_crop_goes_on_through_a_change_of_size(command, tmp_path, verb):
    parts = [make(tmp_path / f"{n}.ts", f"{grey(1 - n / 2, size)} -aspect 4:3 -c:v mpeg2video "
                  f"-output_ts_offset {n}")
             for n, size in enumerate(("320x240", "240x240"))]
    got = luma(command(verb, join(tmp_path / "in.ts", *parts), "out.mkv", "--crop", "304:224:8:8"))
    assert got.shape == (37, 224, 304) and np.ptp(got) <= 2


def test_a_clean_aperture_is_what_restore_keeps(command, tmp_path):
    whole = write(tmp_path / "whole.mov", pan(4), "-c:v v210", 25).read_bytes()
    at = whole.index(b"clap") + 4
    (tmp_path / "in.mov").write_bytes(whole[:at] + struct.pack(">8i", 176, 1, 90, 1, 4, 1, -2, 2) +
                                      whole[at + 32:])
    assert np.array_equal(luma(command("restore", tmp_path / "in.mov", "out.mkv")),
                          pan(4)[:, 2:92, 12:188])
    assert np.array_equal(luma(command("export", tmp_path / "in.mov", "master.mkv")), pan(4))
    assert "--crop 176:90:12:2" in command.said
    assert luma(command("restore", tmp_path / "whole.mov", "whole.mkv")).shape == pan(4).shape


def test_d10s_extra_lines_are_not_picture(command, tmp_path):
    source = make(tmp_path / "in.mxf", f"{grey(0.12, '720x576')} -vf pad=720:608:0:32:white "
                  "-aspect 4:3 -c:v mpeg2video -pix_fmt yuv422p")
    result = command("restore", source, "out.mkv")
    assert tracks(result, "video")[0]["display_aspect_ratio"] == "4:3"
    assert luma(result).shape[1:] == (576, 720) and np.ptp(luma(result)) <= 2
    master = tracks(command("export", source, "master.mkv"), "video")[0]
    assert (master["height"], master["sample_aspect_ratio"]) == (608, "16:15")


def test_an_interlaced_master_fills_dropped_frames(command, tmp_path):
    source = write(tmp_path / "in.avi", pan(48), f"""-vf "{TFF},select='not(between(n,10,14))'" """
                   """-fps_mode passthrough -c:v ffv1""")
    result = command("export", source, "out.mkv", "--report", tmp_path / "report.json")
    assert np.array_equal(luma(result), luma(source)[[*range(10), *[9] * 5, *range(10, 19)]])
    (event,) = json.loads((tmp_path / "report.json").read_text())["files"][0]["events"]
    assert (event["kind"], event["from"], event["to"]) == ("dropped-frames", 0.4, 0.6)


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_still_is_upright_and_the_sum_is_ffmpegs(command, tmp_path, degrees):
    plain = write(tmp_path / "plain.mp4", pan(3), "-pix_fmt yuv420p -qp 0", 25)
    source = make(tmp_path / "in.mp4", f"-i {plain} -c copy -metadata:s:v rotate={degrees}")
    if "side_data_list" not in tracks(source, "video")[0]:
        make(source, f"-display_rotation {degrees} -i {plain} -c copy")
    want = make(tmp_path / "want.png", f"-i {source} -frames:v 1")
    got = luma(command("still", source, "out.png"))
    assert got.shape == luma(want).shape and np.abs(got - luma(want)).max() <= 2
    result = command("export", source, "out.mp4", "--verify", "--report", tmp_path / "report.json")
    assert ffmpeg(f"-i {result} -map 0:v -f md5 -").decode()[4:36] in (tmp_path /
                                                                       "report.json").read_text()


@pytest.mark.parametrize("name", ["out.mp4", "out.mov", "out.mkv"])
def test_custom_tags_and_the_place_are_kept(command, tmp_path, name):
    source = make(tmp_path / "in.mkv", f"{grey(0.2)} -c:v ffv1 -metadata TAPE_ID=V123 -metadata "
                  "title=Año "
                  "-metadata location=+40.4168-003.7038/ -metadata:s:v DECK=JVC")
    result = command("export", source, name)
    assert [tags(result)[key] for key in ("tape_id", "title", "location")] == ["V123", "Año",
                                                                               "+40.4168-003.7038/"]
    assert "TAPE_ID" in probe(result)["format"]["tags"]
    assert ("deck" in tags(result)) != ("'DECK'" in command.said)


@pytest.mark.parametrize("wrapper, name", [("in.avi", "out.mkv"), ("in.mov", "out.mp4")])
def test_dvs_date_and_timecode_are_kept(command, tmp_path, wrapper, name):
    tape = dv(tmp_path / "a.dv", 3, "-timecode 01:02:03:04 -metadata "
              "creation_time=2001-05-06T10:20:30Z")
    source = make(tmp_path / wrapper, f"-i {tape} -c copy -map_metadata -1")
    found = tags(command("export", source, name, "--from", 2, "--to", 2.1))
    assert (found["timecode"], found["creation_time"][:19]) == ("01:02:05:04",
                                                                "2001-05-06T10:20:32")
    command("export", source, "out.y4m", "--to", 0.1)
    assert "Not kept: the date" in command.said


def test_dvs_captions_are_kept(command, tmp_path):
    tape = make(tmp_path / "in.dv", f"{grey(0.7, '720x480', '30000/1001')} -pix_fmt yuv411p")
    frames = np.fromfile(tape, np.uint8).reshape(-1, 10, 150, 80)
    for frame, pair in zip(frames[12:], [b"\x14\x20", b"\x14\x70", b"He", b"ll", b"o!",
                                         b"\x14\x2f"]):
        frame[:, 4, 23:28] = [0x65, *(code | (bin(code).count("1") + 1) % 2 << 7 for code in pair),
                              0x80, 0x80]
    frames.tofile(tape)
    assert b"Hello!" in ffmpeg(f"-i {command('export', tape, 'out.mkv')} -f srt -")


def test_avchds_date_is_kept(command, tmp_path):
    stream = make(tmp_path / "plain.h264", f"{grey(0.2)} -bf 0").read_bytes()
    record = (bytes.fromhex("17ee8c60f84d11d98cd60800200c9a66") + b"MDPM\3" +
              bytes.fromhex("1400000000 1804201904 1924222405"))
    unit = b"\0\0\1\6\5" + bytes([len(record)]) + record.replace(b"\0\0\0", b"\0\0\3\0") + b"\x80"
    (tmp_path / "in.h264").write_bytes(stream.replace(b"\0\0\1\x65", unit + b"\0\0\1\x65", 1))
    found = tags(command("restore", tmp_path / "in.h264", "out.mp4"))
    assert (found["creation_time"][:19], found["date"]) == ("2019-04-24T20:24:05",
                                                            "2019-04-24T22:24:05")


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv"])
def test_hdr_levels_are_kept_in_hevc(command, tmp_path, name):
    levels = ("master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)"
              "L(10000000,50):max-cll=900,300")
    source = make(tmp_path / "in.ts", f"{grey(0.2)} -pix_fmt yuv420p10le -c:v libx265 -x265-params "
                  f"'{levels}:log-level=none'")
    bare = make(tmp_path / "out.hevc",
                f"-i {command('restore', source, name, '--profile', 'hevc')} -c copy")
    found = str(probe(bare, "-show_frames")["frames"][0])
    assert all(each in found for each in ("'red_x': '34000/50000'", "'max_luminance': "
                                          "'10000000/10000'", "'max_content': 900"))


def subtitled(folder, name, words, lines=("1\n00:00:01,000 --> 00:00:08,000\nLong\n",), seconds=9):
    for n, text in enumerate(lines):
        (folder / f"{n}.srt").write_text(text)
    inputs = " ".join(f"-i {folder}/{n}.srt" for n in range(len(lines)))
    maps = " ".join(f"-map {n}" for n in range(len(lines) + 1))
    return make(folder / name, f"{grey(seconds)} {inputs} {maps} -c:v mpeg2video -g 12 {words}")


@pytest.mark.parametrize("given, codec", [("in.mkv", "srt"), ("in.mp4", "mov_text")])
@pytest.mark.parametrize("name", ["out.mkv", "out.mp4"])
def test_the_subtitle_that_is_showing_is_kept(command, tmp_path, given, codec, name):
    result = command("export", subtitled(tmp_path, given, f"-c:s {codec}"), name, "--from", 6)
    assert re.search(b"00:00:00,000 --> 00:00:02,000\n.*Long", ffmpeg(f"-i {result} -f srt -"))


@pytest.mark.parametrize("name", ["out.mkv", "out.mp4", "out.mov", "out.webm"])
def test_the_default_subtitle_stays_so(command, tmp_path, name):
    line = "1\n00:00:00,100 --> 00:00:00,300\nHi\n"
    source = subtitled(tmp_path, "in.mkv", "-disposition:s:0 0 -disposition:s:1 default",
                       [line] * 2, 0.4)
    found = tracks(command("restore", source, name), "subtitle")
    assert [each["disposition"]["default"] for each in found] == [0, 1]


@pytest.mark.parametrize("name", ["out.mp4", "out.webm"])
def test_a_backslash_stays_text(command, tmp_path, name):
    text = r"C:\new\home\N {x}"
    source = subtitled(tmp_path, "in.mkv", "-c:s copy",
                       [f"1\n00:00:00,100 --> 00:00:00,300\n{text}\n"], 0.4)
    assert text.encode() in command("restore", source, name).read_bytes()


def test_a_picture_subtitle_whose_segments_come_early_is_kept(command, tmp_path):
    """As an AVCHD camera stamps them: only the first has the time of showing."""
    segments = [(0x16, 0, struct.pack(">HHBHBBBBHBBHH", 96, 64, 16, 0, 0x80, 0, 0, 1, 0, 0, 0, 8,
                                      8)),
                (0x14, -3000, bytes([0, 0, 1, 235, 128, 128, 255])),
                (0x15, -3000, bytes([0, 0, 0, 0xc0, 0, 0, 12, 0, 2, 0, 2]) + b"\1\1\0\0" * 2),
                (0x80, -3000, b"")]
    (tmp_path / "s.sup").write_bytes(b"".join(
        b"PG" + struct.pack(">IIBH", 90000, 0, kind, len(body)) + body for kind, _,
        body in segments))
    source = make(tmp_path / "in.m2ts", f"{grey(4)} -copyts -i {tmp_path}/s.sup -map 0 -map 1 "
                  "-c:s copy")
    for options in ([], ["--from", 3.2]):
        result = command("export", source, "out.mkv", "--force", *options)
        assert [each["num_rects"] for each in probe(result, "-select_streams s "
                                                    "-show_frames")["frames"]] == [1]


@pytest.mark.parametrize("start, at, label", [("01:00:00:00", 20, "01:00:20:00"),
                                              ("01:00:00:00", 0.99, "01:00:01:00"),
                                              ("00:00:59;20", 0.32, "00:01:00;02")])
def test_a_clip_has_the_timecode_of_its_first_picture(command, tmp_path, start, at, label):
    source = make(tmp_path / "in.mov", f"{grey(at + 0.3, '32x32', '30000/1001')} -c:v ffv1 -g 1 "
                  f"-timecode '{start}'")
    video = tracks(command("export", source, "out.mov", "--from", at), "video")[0]
    assert (video["tags"]["timecode"], float(video["start_time"])) == (label, 0)


def test_the_dry_runs_line_takes_an_uncompressed_avi(run, tmp_path):
    source = write(tmp_path / "in.avi", pan(24), f"-vf {TFF},setfield=prog -pix_fmt yuyv422 "
                   "-c:v rawvideo")
    line = run("scanline", "restore", "--dry-run", source,
               tmp_path / "out.mkv").stdout.splitlines()[-1]
    assert "mode=interlaced" in line
    assert "Got EOS" in run("sh", "-c", line.replace("autovideosink", "fakesink")).stdout


@pytest.mark.parametrize("words, width", [("", 192), ("-bsf:v:1 noise=drop=1", 96)])
def test_a_wmv_of_several_picture_streams_gives_the_best_that_has_any(command, tmp_path, words,
                                                                      width):
    source = make(tmp_path / "in.wmv", f"{grey(3)} {tone(3)} -map 0 -map 0 -map 0 -map 1 -c:v wmv2 "
                  f"-s:v:1 192x128 -s:v:2 48x32 {words}")
    assert luma(command("restore", source, "out.mkv")).shape[::2] == (75, width)


def test_an_edit_list_is_no_cut(command, tmp_path):
    whole = make(tmp_path / "whole.mp4", f"{grey(3)} -g 100")
    command("restore", make(tmp_path / "in.mp4", f"-ss 1.5 -i {whole} -c copy"), "out.mkv")
    assert "cut short" not in command.said


def test_a_multiplex_prefers_a_programme_with_sound(command, tmp_path):
    source = make(tmp_path / "in.ts", f"{grey(0.5)} {tone(0.5)} -map 0 -map 0 -map 1 "
                  "-s:v:0 192x128 "
                  "-program program_num=1:st=0 -program program_num=2:st=1:st=2")
    result = command("export", source, "out.mkv")
    assert tracks(result, "video")[0]["width"] == 96 and len(tracks(result, "audio")) == 1


def test_a_tape_without_its_chroma_file_gets_a_warning(launch, command, tmp_path):
    launch("videotestsrc num-buffers=2 ! compositeenc ! tbcsink location=disc.tbc", cwd=tmp_path)
    command("export", tmp_path / "disc.tbc", "disc.mkv")
    assert "chroma file" not in command.said
    signal_ = np.fromfile(tmp_path / "disc.tbc", "<u2").astype(float)
    np.convolve(signal_, [0.25] * 4, "same").astype("<u2").tofile(tmp_path / "disc.tbc")
    command("export", tmp_path / "disc.tbc", "tape.mkv")
    assert "disc_chroma.tbc" in command.said


@pytest.mark.parametrize("name, text", [
    ("list.ffconcat", "ffconcat version 1.0\nfile first.ts\nfile 'sec'ond.ts\n"),
    ("list.m3u8",
     "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfirst.ts\n"
     "#EXTINF:1,\nsecond.ts\n#EXT-X-ENDLIST\n")])
def test_a_file_in_a_playlist_is_never_replaced(command, tmp_path, name, text):
    before = [make(tmp_path / part, grey(1)).read_bytes() for part in ("first.ts", "second.ts")]
    (tmp_path / name).write_text(text)
    command("export", tmp_path / name, "second.ts", "--force", "--container", "mkv", "--to", 0.2,
            ok=False)
    assert "is the input" in command.said and (tmp_path / "second.ts").read_bytes() == before[1]


def test_force_writes_through_a_link_and_keeps_the_permissions(command, tmp_path):
    (tmp_path / "shelf").mkdir()
    (tmp_path / "shelf/old.mkv").touch()
    (tmp_path / "shelf/old.mkv").chmod(0o640)
    (tmp_path / "out.mkv").symlink_to("shelf/old.mkv")
    result = command("export", make(tmp_path / "in.avi", grey(0.2)), "out.mkv", "--force")
    assert result.is_symlink() and len(times(result)) == 5
    assert result.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGHUP, signal.SIGTERM])
@pytest.mark.parametrize("old", [None, b"old"])
def test_a_stopped_run_leaves_a_partial_file_and_any_old_one(tmp_path, how, old):
    stream = ffmpeg(f"{grey(2, '320x240')} -f yuv4mpegpipe -")
    if old:
        (tmp_path / "out.mp4").write_bytes(old)
    with subprocess.Popen([SCANLINE, "export", "--force", "-", tmp_path / "out.mp4"],
                          stdin=subprocess.PIPE, bufsize=0,
                          preexec_fn=lambda: signal.signal(how, signal.SIG_DFL)) as running:
        running.stdin.write(stream)
        deadline = time.monotonic() + 60
        while not any(each.stat().st_size > 100
                      for each in tmp_path.glob(".*")) and time.monotonic() < deadline:
            running.stdin.write(stream[stream.index(b"FRAME"):])
        running.send_signal(how)
    assert running.returncode == 1
    assert sorted(os.listdir(tmp_path)) == ["out.mp4"] + ["out.partial.mp4"] * bool(old)
    assert len(times(tmp_path / ("out.partial.mp4" if old else "out.mp4"))) > 0
    assert not old or (tmp_path / "out.mp4").read_bytes() == old


@pytest.mark.parametrize("size, name, options, limit", [("8200x16", "out.mkv", [], "8192"),
                                                        ("32x32", "out.webm", [], "at least 64"),
                                                        ("8x8", "out.mp4", ["--profile", "hevc"],
                                                         "at least 16")])
def test_a_size_that_cannot_be_done_names_the_limit(run, tmp_path, size, name, options, limit):
    source = make(tmp_path / "in.y4m", grey(0.12, size))
    assert limit in run("scanline", "restore", *options, source, tmp_path / name, ok=False).stderr


@pytest.mark.parametrize("size", ["2x2", "3x3", "4x6", "17x9", "640x2"])
def test_the_smallest_pictures_are_done(run, tmp_path, size):
    source = make(tmp_path / "in.nut", f"-f lavfi -i testsrc=64x64:25:d=0.2 -s {size} "
                  "-pix_fmt yuv444p -c:v rawvideo")
    for name in ("out.mkv", "out.mp4"):
        run("scanline", "restore", "--scan", "tff", source, tmp_path / name)
        assert len(times(tmp_path / name)) == 10


@pytest.mark.skipif("SCANLINE_PRELOAD" in os.environ, reason="the sanitizer reserves terabytes")
def test_too_little_memory_is_a_sentence(run, tmp_path):
    source = make(tmp_path / "in.mkv", f"{grey(0.4, '4096x4096')} -c:v mpeg4")
    said = run("sh", "-c", 'ulimit -v 900000; exec "$@"', "-", SCANLINE, "restore", source,
               tmp_path / "out.mkv", ok=False).stderr
    assert "not enough memory" in said and "878 MB" in said and os.listdir(tmp_path) == ["in.mkv"]

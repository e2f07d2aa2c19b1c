"""Every picture once, in order and whole, from streams whose true order is known."""
import json
from fractions import Fraction

import numpy as np
import pytest

from footage import HEIGHT, MPEG2, TFF, WIDTH, luma, pan, times, tracks, worst_psnr, write

NTSC, FILM = Fraction(60000, 1001), Fraction(24000, 1001)
CODECS = ["-c:v ffv1", "-c:v libx264 -preset veryfast -crf 23", "-c:v mpeg2video -q:v 4 -bf 2",
          "-c:v mjpeg -q:v 4 -color_range tv -strict -1"]


@pytest.fixture
def restore(run, tmp_path):
    def call(source, *options):
        run("scanline", "restore", "--force", "--denoise", "off", *options, source,
            tmp_path / "out.mkv")
        return tmp_path / "out.mkv"
    return call


def inspect(run, source):
    return json.loads(run("scanline", "inspect", "--json", source).stdout)


def shown(result, pictures):
    """Which picture each frame is nearest to."""
    return [int(np.square(pictures - frame).mean((1, 2)).argmin()) for frame in luma(result)]


def woven(fields, first=0):
    frames = fields[0::2].copy()
    frames[:, 1 - first::2] = fields[1::2, 1 - first::2]
    return frames


def bobbed(fields, first=0):
    return np.stack([field[(first + n) % 2::2].repeat(2, 0) for n, field in enumerate(fields)])


def recorded(count, share, random, jitter=0.0):
    """Which of `count` pictures each frame of a faster recorder has, from any phase."""
    starts = (np.arange(1, count) - random.uniform(0, 1 - share)) / share
    starts += random.uniform(-jitter, jitter, count - 1)
    return np.searchsorted(starts, np.arange(np.ceil(starts[-1]) + int(1 / share)), "right")


def worn(path, frames, rate, random):
    """Noise and a codec come after the repeats, so no two frames are the same."""
    noisy = np.clip(frames + random.uniform(0, 4) * random.standard_normal(frames.shape), 0, 255)
    return write(path, noisy, f"-pix_fmt yuv420p {CODECS[random.integers(len(CODECS))]}", rate)


def expect_even(result, rate):
    assert np.abs(np.diff(times(result)) - float(1 / rate)).max() < 0.0015


@pytest.mark.parametrize("seed, form, rate, stored", [
    (1, None, FILM, NTSC), (2, None, 25, 30), (3, None, 25, 60), (4, None, 24, 30),
    (5, None, 25, 50), (6, woven, NTSC, NTSC), (7, woven, 50, 60), (8, woven, 50, 30),
    (9, bobbed, NTSC, NTSC), (10, bobbed, 50, 60)])
def test_a_recorders_stream_is_sorted(restore, tmp_path, seed, form, rate, stored):
    random = np.random.default_rng(seed)
    pictures = pan(72, random.uniform(1, 3))
    frames = form(pictures, seed % 2) if form else pictures
    share = float(Fraction(rate) * len(frames) / len(pictures) / stored)
    if share < 1:
        frames = frames[recorded(len(frames), share, random, 0.1)]
    result = restore(worn(tmp_path / "in.mkv", frames, stored, random))
    assert shown(result, pictures) == list(range(72))
    expect_even(result, rate)


@pytest.mark.parametrize("lengths, form", [((2, 3, 3, 2), woven), ((2, 3), bobbed)])
def test_film_comes_back_whole(restore, tmp_path, lengths, form):
    pictures = pan(24)
    frames = form(pictures.repeat(np.resize(lengths, 24), 0), 1)
    result = restore(write(tmp_path / "in.mkv", frames, "-c:v ffv1", NTSC * len(frames) / 60))
    assert worst_psnr(luma(result), pictures) > 90
    expect_even(result, FILM)


def test_film_with_jitter_is_still_film(restore, tmp_path):
    pictures = pan(40, 0.8)
    frames = woven(pictures.repeat(np.resize((2, 3), 40), 0))
    shifts = 0.4 * np.random.default_rng(1).standard_normal((len(frames), HEIGHT, 1))
    turns = np.fft.rfftfreq(WIDTH) * shifts
    frames = np.fft.irfft(np.fft.rfft(frames) * np.exp(2j * np.pi * turns))
    result = restore(write(tmp_path / "in.mkv", frames, "-c:v ffv1", NTSC / 2))
    assert shown(result, pictures) == list(range(40))


def test_interpolated_fields_are_taken_back_exactly(restore, tmp_path):
    pictures = pan(24)
    frames = pictures.copy()
    for n, frame in enumerate(frames):
        rows = np.arange(1 + n % 2, HEIGHT - 1, 2)
        frame[rows] = (frame[rows - 1] + frame[rows + 1]) // 2
    source = write(tmp_path / "in.mkv", frames, "-c:v ffv1")
    got = luma(restore(source))
    assert all((got[n, n % 2::2] == pictures[n, n % 2::2]).all() for n in range(24))
    assert np.square(got - pictures).mean() < np.square(frames - pictures).mean() / 2


def with_cursor(frames):
    frames = frames.copy()
    for n, frame in enumerate(frames):
        frame[40:50, 3 * n % 180:][:, :8] = 235
    return frames


KEPT = {
    "cartoon": (24, lambda: pan(24).repeat(np.resize((2, 3, 2, 1, 2), 24), 0)),
    "on twos": (30, lambda: pan(24).repeat(2, 0)),
    "slides": (50, lambda: pan(4, 30).repeat(12, 0)),
    "pause": (50, lambda: pan(30).repeat([1] * 15 + [20] + [1] * 14, 0)),
    "lost frames": (30, lambda: pan(60).repeat(1 + np.isin(np.arange(60), (5, 9, 22, 31, 47)), 0)),
    "a burst at the full rate": (50, lambda: pan(50).repeat([2] * 20 + [1] * 10 + [2] * 20, 0)),
    "a cursor over film": (50, lambda: with_cursor(pan(24).repeat(2, 0))),
    "a console's doubled lines": (60, lambda: pan(30)[:, ::2].repeat(2, 1)),
}


@pytest.mark.parametrize("name", KEPT)
def test_what_is_no_cadence_keeps_every_frame(restore, tmp_path, name):
    rate, make = KEPT[name]
    frames = make()
    result = restore(write(tmp_path / "in.mkv", frames, "-c:v ffv1", rate))
    assert np.array_equal(luma(result), frames)


def test_rate_keep_and_export_drop_nothing(run, restore, tmp_path):
    frames = pan(24).repeat(2, 0)
    source = write(tmp_path / "in.mkv", frames, "-c:v ffv1")
    assert len(times(restore(source))) == 24
    assert np.array_equal(luma(restore(source, "--rate", "keep")), frames)
    run("scanline", "export", source, tmp_path / "master.mkv")
    assert np.array_equal(luma(tmp_path / "master.mkv"), frames)


def test_the_motion_holds_through_lost_frames(restore, tmp_path):
    pictures = pan(48)
    frames = woven(pictures)
    frames[8], frames[15:18] = frames[7], frames[14]
    want = np.arange(48)
    want[16:18], want[30:36] = 15, 29
    result = restore(worn(tmp_path / "in.mkv", frames, 25, np.random.default_rng(3)))
    assert shown(result, pictures) == list(want)


@pytest.mark.parametrize("flag", ["prog", "tff"])
def test_a_few_frames_of_video_are_deinterlaced_and_no_others(restore, tmp_path, flag):
    fields = pan(48, 4)
    frames = np.tile(np.concatenate([fields[0::2], fields[-2::-2]]), (8, 1, 1))
    truth = frames.copy()
    frames[198:202] = woven(fields[12:20])
    got = luma(restore(write(tmp_path / "in.mkv", frames, f"-vf setfield={flag} -c:v ffv1", 25)))
    assert list(np.flatnonzero((got != frames).any((1, 2)))) == [198, 199, 200, 201]
    assert np.square(got - truth).mean() < np.square(frames - truth).mean() / 10


def test_held_drawings_are_cleaned_as_well_as_single_ones(run, tmp_path):
    random = np.random.default_rng(1)
    pictures = pan(24, 1.5)
    noisy = pictures + 6 * random.standard_normal(pictures.shape)

    def gain(lengths):
        frames = noisy.repeat(lengths, 0)
        frames = np.rint(frames + 0.7 * random.standard_normal(frames.shape))
        run("scanline", "restore", "--force", "--repair", "off",
            write(tmp_path / "in.mkv", frames, "-c:v ffv1", 24), tmp_path / "out.mkv")
        truth = pictures.repeat(lengths, 0)
        return 10 * np.log10(np.square(frames - truth).mean() /
                             np.square(luma(tmp_path / "out.mkv") - truth).mean())
    single = gain(1)
    assert single > 4 and gain(np.resize((2, 2, 3), 24)) > single - 1


@pytest.mark.parametrize("source", ["testsrc2=320x240", "testsrc2=352x288"])
def test_sharp_graphics_are_progressive(run, tmp_path, source):
    run("ffmpeg", "-f", "lavfi", "-i", f"{source}:d=1", "-c:v", "ffv1", tmp_path / "in.mkv")
    assert inspect(run, tmp_path / "in.mkv")["scan"] == "progressive"


@pytest.mark.parametrize("across, down, period", [(1.3, 0, 2.2), (0.5, 0.3, 2.1), (2, 1, 2)])
def test_distant_windows_are_progressive(run, restore, tmp_path, across, down, period):
    t, y, x = np.ogrid[:24, :HEIGHT, :WIDTH]
    y, x = y - down * t, x - across * t
    windows = 120 + 40 * np.cos(2 * np.pi * (y / period + x / 250)) * (np.cos(1.1 * x) > -0.4)
    frames = np.rint(np.where((y > 40) & (x % 110 < 80), windows, pan(24, across)))
    source = write(tmp_path / "in.mkv", frames, "-c:v ffv1", 25)
    assert inspect(run, source)["scan"] == "progressive"
    assert np.array_equal(luma(restore(source)), frames)


@pytest.mark.parametrize("order", ["tff", "bff"])
def test_hevc_fields_become_frames(run, restore, tmp_path, order):
    pictures = pan(24)
    source = write(tmp_path / "in.ts", woven(pictures, int(order == "bff")),
                   f"-vf setfield={order},separatefields -pix_fmt yuv420p -c:v libx265 -crf 12 "
                   f"-preset ultrafast -x265-params interlace={order}:log-level=none", 25)
    assert inspect(run, source)["scan"] == order
    result = restore(source)
    assert tracks(result, "video")[0]["height"] == HEIGHT
    assert shown(result, pictures) == list(range(24))
    expect_even(result, 50)


@pytest.mark.parametrize("filters, advice", [
    (f"scale=192:480,{TFF},scale=192:720:interl=0", "resized from 480 lines"),
    (f"scale=192:576,{TFF},scale=192:480:interl=0", "resized from 576 lines"),
    (f"framerate=60:0:255:100,{TFF}", "blended"),
    ("setpts=2*PTS,fps=25,framerate=30:0:255:100", "blended"),
    ("scale=192:720", None), (TFF, None)])
def test_what_cannot_be_undone_is_named(run, tmp_path, filters, advice):
    source = write(tmp_path / "in.mkv", pan(48, 5), f"-vf {filters},format=yuv420p {MPEG2}")
    said = run("scanline", "inspect", source).stdout
    assert ("look for an earlier copy" in said) == (advice is not None)
    assert advice is None or advice in said

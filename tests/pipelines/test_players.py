"""The elements inside playbin and playbin3, and the two example players in a real window."""
import os
import subprocess
import threading
import time

import gi
import pytest

from conftest import BUILD, ROOT

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
os.environ.setdefault("GST_PRESET_PATH", str(ROOT / "gst/presets"))
Gst.init(None)

FRAMES = 12
FIELDS = ["-vf", "tinterlace=interleave_top,setfield=tff", "-flags", "+ildct+ilme", "-top", "1"]
FILES = {  # ffmpeg's options, and the frames that come out for each that goes in.
    "mpeg2-interlaced.mpg": (["-c:v", "mpeg2video", *FIELDS], 2),
    "mpeg2-progressive.mpg": (["-c:v", "mpeg2video"], 1),
    "h264-interlaced.mp4": (["-c:v", "libx264", "-preset", "veryfast", "-g", "4", *FIELDS], 2),
    "h264-progressive.mp4": (["-c:v", "libx264", "-preset", "veryfast"], 1),
    "dv.avi": (["-c:v", "dvvideo", "-vf", "tinterlace=interleave_bottom,setfield=bff"], 2),
}
FLUSH = Gst.SeekFlags.FLUSH | Gst.SeekFlags.ACCURATE
PATIENCE = 15 * Gst.SECOND


@pytest.fixture(scope="module")
def videos(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("videos")
    for name, (options, rate) in FILES.items():
        run("ffmpeg", "-f", "lavfi", "-i", f"testsrc2=720x576:{25 * rate}", "-frames:v", FRAMES,
            "-pix_fmt", "yuv420p", *options, "-r", 25, folder / name)
    return folder


class Player:
    def __init__(self, kind, path, chain="adaptpeak ! stillgroup ! linedouble"):
        self.kind, self.path, self.chain = kind, path, chain

    def start(self):
        """Whether playbin has brought the filter anything, even an event."""
        self.sink = Gst.parse_launch("appsink sync=false wait-on-eos=false")
        video_filter = Gst.parse_bin_from_description(self.chain, True)
        reached = threading.Event()
        video_filter.get_static_pad("sink").add_probe(
            Gst.PadProbeType.DATA_DOWNSTREAM, lambda *_: reached.set() or Gst.PadProbeReturn.REMOVE)
        self.bin = Gst.ElementFactory.make(self.kind)
        self.bin.set_properties(uri=self.path.as_uri(), video_sink=self.sink, flags=1,
                                video_filter=video_filter)
        self.bin.set_state(Gst.State.PAUSED)
        return reached.wait(5 if self.kind == "playbin3" else 15)

    def __enter__(self):
        # playbin3 1.22 sometimes stalls before it links its sinks, with any filter. Only that is
        # tried again: once the filter has had so much as an event, a stall fails the test.
        for _ in range(3 if self.kind == "playbin3" else 1):
            if self.start():
                break
            self.bin.set_state(Gst.State.NULL)
        else:
            pytest.fail("nothing reached the filter")
        self.settle(Gst.State.PAUSED)
        return self

    def __exit__(self, *_):
        self.bin.set_state(Gst.State.NULL)

    def settle(self, state):
        self.bin.set_state(state)
        assert self.bin.get_state(PATIENCE)[0] == Gst.StateChangeReturn.SUCCESS

    def play(self, until=Gst.MessageType.EOS):
        """The time and the bytes of each frame."""
        self.bin.set_state(Gst.State.PLAYING)
        end = self.bin.get_bus().timed_pop_filtered(PATIENCE, until | Gst.MessageType.ERROR)
        assert end is not None and end.type == until
        frames = []
        while sample := self.sink.emit("try-pull-sample", Gst.SECOND // 20):
            assert "progressive" in sample.get_caps().to_string()
            buffer = sample.get_buffer()
            frames.append((buffer.pts, buffer.extract_dup(0, buffer.get_size())))
        return frames


@pytest.mark.parametrize("kind", ["playbin", "playbin3"])
@pytest.mark.parametrize("name", FILES)
def test_every_field_is_shown(videos, kind, name):
    with Player(kind, videos / name) as player:
        times = [pts for pts, _ in player.play()]
    assert len(times) == FRAMES * FILES[name][1]
    assert times == sorted(set(times))


@pytest.mark.parametrize("kind", ["playbin", "playbin3"])
def test_seeks_preroll_and_give_the_frames_of_straight_play(videos, kind):
    with Player(kind, videos / "h264-interlaced.mp4", "linedouble") as player:
        straight = player.play()
        player.settle(Gst.State.PAUSED)
        for frame in (11, 2, 6):
            assert player.bin.seek_simple(Gst.Format.TIME, FLUSH, frame * Gst.SECOND // 25)
            player.settle(Gst.State.PAUSED)
            assert player.sink.emit("pull-preroll").get_buffer().pts == straight[2 * frame][0]
        assert player.play()[2:] == straight[14:]


@pytest.mark.parametrize("name", ["mpeg2-interlaced.mpg", "h264-progressive.mp4", "dv.avi"])
def test_autorestore_needs_no_settings(videos, name):
    with Player("playbin", videos / name, "autorestore") as player:
        times = [pts for pts, _ in player.play()]
    assert len(times) == 2 * FRAMES and times == sorted(set(times))


def test_segment_seeks_and_reverse_play(videos):
    def seek(rate, flags):
        assert player.bin.seek(rate, Gst.Format.TIME, flags, Gst.SeekType.SET, 0,
                               Gst.SeekType.SET, 8 * Gst.SECOND // 25)

    with Player("playbin", videos / "h264-interlaced.mp4", "linedouble") as player:
        seek(1, FLUSH | Gst.SeekFlags.SEGMENT)
        assert player.bin.get_bus().timed_pop_filtered(0, Gst.MessageType.ERROR) is None
        player.bin.set_state(Gst.State.PLAYING)
        assert player.bin.get_bus().timed_pop_filtered(PATIENCE, Gst.MessageType.SEGMENT_DONE)
        seek(1, Gst.SeekFlags.ACCURATE)
        looped = [pts for pts, _ in player.play()]
        assert len(looped) == 32 and looped[:16] == looped[16:]
        seek(-1, FLUSH)
        assert [pts for pts, _ in player.play()] == looped[15::-1]


def test_presets_set_real_properties():
    files = sorted((ROOT / "gst/presets").glob("*.prs"))
    assert files
    for path in files:
        for section in path.read_text().split("\n[")[1:]:
            name, *lines = section.splitlines()
            element = Gst.ElementFactory.make(path.stem.removeprefix("Gst").lower())
            assert element.load_preset(name.rstrip("]"))
            for key, wanted in (line.split("=") for line in lines if not line.startswith("_")):
                value = element.get_property(key)
                text = getattr(value, "value_nick", None) or str(value).lower().removesuffix(".0")
                assert text == wanted, (path.name, name, key)


@pytest.mark.parametrize("program", [BUILD / "pipelines/scanline-player",
                                     ROOT / "pipelines/player.py"], ids=["c++", "python"])
def test_keys_work_in_a_real_window(run, tmp_path, program):
    run("ffmpeg", "-f", "lavfi", "-i", "testsrc2=64x48:2:120", *FIELDS, tmp_path / "a b!.mkv")
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], text=True,
                          stdout=subprocess.PIPE) as server:
        env = dict(os.environ, DISPLAY=":" + server.stdout.readline().strip(),
                   GST_PLUGIN_FEATURE_RANK="ximagesink:MAX")
        player = subprocess.Popen([program, tmp_path / "a b!.mkv"], env=env, text=True,
                                  stdout=subprocess.PIPE)
        try:
            # With no window manager, keys go to the window under the pointer.
            subprocess.run(["xdotool", "search", "--sync", "--onlyvisible", "--name", ".",
                            "mousemove", "10", "10"], env=env, check=True, timeout=30)
            for key in "obfq":
                time.sleep(0.3)
                subprocess.run(["xdotool", "key", key], env=env, check=True)
            assert player.communicate(timeout=30)[0].splitlines() == [
                "autorestore show-original=1", "autorestore quality=1", "stillgroup freeze=1"]
            assert player.returncode == 0
        finally:
            player.kill()
            server.terminate()

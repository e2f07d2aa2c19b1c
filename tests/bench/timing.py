"""Seconds for each frame that comes out, with the making of the input left out."""

import os
import resource
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import gi
import numpy as np

from media import ffmpeg

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

FRAMES = 12
ROUNDS = 4  # A busy neighbour can only add time, so the quickest counts.
Frames = tuple[Gst.Caps, list[Gst.Buffer]]
# GStreamer's names for ffmpeg's options.
FORMATS = {"I420": ["-pix_fmt", "yuv420p"], "I422_10LE": ["-pix_fmt", "yuv422p10le"],
           "v210": ["-c:v", "v210"]}


@dataclass(frozen=True)
class Source:
    width: int
    height: int
    format: str = "I420"
    interlaced: bool = True
    system: str = ""  # Composite of this system, if set.

    def __str__(self) -> str:
        if self.system:
            return self.system.upper()
        return f"{self.height}{'pi'[self.interlaced]} {self.format}"


def hold_to(cpu: str) -> None:
    """Starts GStreamer in this process, with the plugin's kernels held to that target."""
    os.environ["SCANLINE_CPU"] = cpu
    Gst.init(None)


class Feed:
    """Pushes frames from memory through a chain, on this thread."""

    def __init__(self, frames: Frames, chain: str):
        caps, self.buffers = frames
        self.chain, self.count = chain, 0
        self.rate = caps.get_structure(0).get_fraction("framerate")[1:]
        self.pipeline = Gst.parse_launch(f"identity name=in silent=true ! {chain}")
        self.pad = Gst.Pad.new("src", Gst.PadDirection.SRC)
        self.pad.link(self.pipeline.get_by_name("in").get_static_pad("sink"))
        self.pad.set_active(True)
        self.pipeline.set_state(Gst.State.PLAYING)
        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)
        self.pad.push_event(Gst.Event.new_stream_start("bench"))
        self.pad.push_event(Gst.Event.new_caps(caps))
        self.pad.push_event(Gst.Event.new_segment(segment))

    def __enter__(self) -> "Feed":
        return self

    def __exit__(self, *_: object) -> None:
        self.pipeline.set_state(Gst.State.NULL)

    def lap(self) -> float:
        """Pushes each frame once, and gives the seconds that took."""
        duration = Gst.SECOND * self.rate[1] // self.rate[0]
        start = time.perf_counter()
        for original in self.buffers:
            buffer = original.copy_region(Gst.BufferCopyFlags.MEMORY, 0, original.get_size())
            buffer.pts, buffer.duration = self.count * duration, duration
            self.count += 1
            if self.pad.push(buffer) != Gst.FlowReturn.OK:
                raise RuntimeError(f"{self.chain} failed")
        return time.perf_counter() - start


class Timer:
    def __init__(self, clip: Path, folder: Path, seconds: float):
        self.clip, self.folder, self.seconds = clip, folder, seconds

    def raw(self, source: Source) -> Path:
        path = self.folder / f"{source.width}-{source.height}-{source.interlaced}.{source.format}"
        if not path.exists():
            weave = ",setpts=N/50/TB,tinterlace=interleave_top" * source.interlaced
            ffmpeg("-stream_loop", 2 * FRAMES, "-i", f"file:{self.clip}", "-frames:v", FRAMES,
                   "-vf", f"scale={source.width}:{source.height}{weave}", *FORMATS[source.format],
                   "-fps_mode", "passthrough", "-f", "rawvideo", f"file:{path}")
        return path

    def pictures(self, source: Source) -> Frames:
        scan = "interleaved,field-order=top-field-first" if source.interlaced else "progressive"
        caps = Gst.Caps.from_string(
            f"video/x-raw,format={source.format},width={source.width},height={source.height},"
            f"framerate=25/1,interlace-mode={scan}")
        return caps, [Gst.Buffer.new_wrapped(frame.tobytes())
                      for frame in np.fromfile(self.raw(source), np.uint8).reshape(FRAMES, -1)]

    def composite(self, source: Source) -> Frames:
        """Whole colour sequences, so that the subcarrier runs on when they are repeated."""
        frames: list[Gst.Buffer] = []
        with Feed(self.pictures(source), f"compositeenc system={source.system} noise=0.004 "
                  "! fakesink name=out async=false signal-handoffs=true") as feed:
            sink = feed.pipeline.get_by_name("out")
            sink.connect("handoff", lambda _sink, buffer, _pad: frames.append(buffer.copy_deep()))
            while len(frames) < FRAMES:
                feed.lap()
            return sink.get_static_pad("sink").get_current_caps(), frames[:FRAMES]

    def gst(self, source: Source, chain: str, threads: int) -> float:
        """Wall time for each input frame, in the quickest lap."""
        elements = [part + f" n-threads={threads}" * (not part.startswith("deinterlace"))
                    for part in chain.split(" ! ")]
        frames = self.composite(source) if source.system else self.pictures(source)
        sink = "fakesink enable-last-sample=false async=false"
        with Feed(frames, " ! ".join([*elements, sink])) as feed:
            feed.lap()
            laps: list[float] = []
            while len(laps) < 2 or sum(laps) < self.seconds:
                laps.append(feed.lap())
        return min(laps) / FRAMES

    def ffmpeg(self, program: list[str], source: Source, filters: str) -> float:
        """User time alone, less that of reading: ffmpeg's page faults do not count against it.

        The frames go through a pipe, so the program may be in a chroot or a container.
        """
        loops = max(1, round(12 * self.seconds))
        frames = self.raw(source).read_bytes()

        def user_time(graph: str) -> float:
            before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
            command = [*program, "-v", "error", "-filter_threads", "1", "-threads", "1",
                       "-f", "rawvideo", "-s", f"{source.width}x{source.height}", "-i", "-",
                       "-vf", f"setfield=tff,{graph}", "-f", "null", "-"]
            with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
                assert process.stdin
                process.stdin.writelines([frames] * loops)
            if process.returncode:
                raise subprocess.CalledProcessError(process.returncode, command)
            return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        with_it, without = (min(user_time(graph) for _ in range(ROUNDS))
                            for graph in (filters, "null"))
        return (with_it - without) / (loops * FRAMES)

    def copy(self, source: Source) -> float:
        frames = np.fromfile(self.raw(source), np.uint8).reshape(FRAMES, -1)
        target = frames[0].copy()
        start = time.perf_counter()
        for index in range(10 * FRAMES):
            np.copyto(target, frames[index % FRAMES])
        return (time.perf_counter() - start) / (10 * FRAMES)

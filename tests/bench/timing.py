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
# GStreamer's names for ffmpeg's options.
FORMATS = {"I420": ["-pix_fmt", "yuv420p"], "I422_10LE": ["-pix_fmt", "yuv422p10le"],
           "v210": ["-c:v", "v210"]}


@dataclass(frozen=True)
class Source:
    width: int
    height: int
    format: str = "I420"
    interlaced: bool = True
    system: str = ""  # A capture file of this system, if set.

    def __str__(self) -> str:
        if self.system:
            return self.system.upper() + " file"
        return f"{self.height}{'pi'[self.interlaced]} {self.format}"


def hold_to(cpu: str) -> None:
    """Starts GStreamer in this process, with the plugin's kernels held to that target."""
    os.environ["SCANLINE_CPU"] = cpu
    Gst.init(None)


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

    def pushed(self, source: Source, chain: str, frames: int, location: str = "") -> float:
        """Wall time for each input frame, pushed from memory on this thread."""
        pipeline = Gst.parse_launch(f"identity name=in silent=true ! {chain}")
        if location:
            pipeline.get_by_name("out").props.location = location
        pad = Gst.Pad.new("src", Gst.PadDirection.SRC)
        pad.link(pipeline.get_by_name("in").get_static_pad("sink"))
        pad.set_active(True)
        pipeline.set_state(Gst.State.PLAYING)
        scan = "interleaved,field-order=top-field-first" if source.interlaced else "progressive"
        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)
        pad.push_event(Gst.Event.new_stream_start("bench"))
        pad.push_event(Gst.Event.new_caps(Gst.Caps.from_string(
            f"video/x-raw,format={source.format},width={source.width},height={source.height},"
            f"framerate=25/1,interlace-mode={scan}")))
        pad.push_event(Gst.Event.new_segment(segment))
        buffers = [Gst.Buffer.new_wrapped(frame.tobytes())
                   for frame in np.fromfile(self.raw(source), np.uint8).reshape(FRAMES, -1)]

        laps, count = [], 0
        start = time.perf_counter()
        while count < frames or (not location and time.perf_counter() - start < self.seconds):
            lap = time.perf_counter()
            for original in buffers:
                buffer = original.copy_region(Gst.BufferCopyFlags.MEMORY, 0, original.get_size())
                buffer.pts, buffer.duration = count * Gst.SECOND // 25, Gst.SECOND // 25
                count += 1
                if pad.push(buffer) != Gst.FlowReturn.OK:
                    raise RuntimeError(f"{chain} failed")
            laps.append((time.perf_counter() - lap) / FRAMES)
        pad.push_event(Gst.Event.new_eos())
        pipeline.set_state(Gst.State.NULL)
        return float(np.median(laps[1:]))

    def capture(self, source: Source) -> Path:
        path = self.folder / f"{source.system}.tbc"
        if not path.exists():
            self.pushed(source, f"compositeenc system={source.system} noise=0.004 "
                        "! tbcsink name=out async=false", 8 * FRAMES, str(path))
        return path

    def from_capture(self, source: Source, chain: str) -> float:
        """Wall time for each frame of a capture after the first, reading it included."""
        path = self.capture(source)
        laps: list[float] = []
        while len(laps) < 2 or sum(laps) < self.seconds:
            pipeline = Gst.parse_launch(f"filesrc name=in ! tbcdemux ! {chain}")
            pipeline.get_by_name("in").props.location = str(path)
            pipeline.set_state(Gst.State.PAUSED)
            pipeline.get_state(Gst.CLOCK_TIME_NONE)
            start = time.perf_counter()
            pipeline.set_state(Gst.State.PLAYING)
            end = pipeline.get_bus().timed_pop_filtered(
                Gst.CLOCK_TIME_NONE, Gst.MessageType.EOS | Gst.MessageType.ERROR)
            laps.append(time.perf_counter() - start)
            pipeline.set_state(Gst.State.NULL)
            if end.type == Gst.MessageType.ERROR:
                raise RuntimeError(end.parse_error()[0].message)
        frame_bytes = 4 * (1135 * 313 if source.system == "pal" else 910 * 263)
        return float(np.median(laps)) / (path.stat().st_size // frame_bytes - 1)

    def gst(self, source: Source, chain: str, threads: int) -> float:
        elements = [part + f" n-threads={threads}" * (not part.startswith("deinterlace"))
                    for part in chain.split(" ! ")]
        chain = " ! ".join([*elements, "fakesink enable-last-sample=false"])
        if source.system:
            return self.from_capture(source, chain)
        return self.pushed(source, f"{chain} async=false", 3 * FRAMES)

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
        return (user_time(filters) - user_time("null")) / (loops * FRAMES)

    def copy(self, source: Source) -> float:
        frames = np.fromfile(self.raw(source), np.uint8).reshape(FRAMES, -1)
        target = frames[0].copy()
        start = time.perf_counter()
        for index in range(10 * FRAMES):
            np.copyto(target, frames[index % FRAMES])
        return (time.perf_counter() - start) / (10 * FRAMES)

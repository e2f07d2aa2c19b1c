"""Small videos whose true pictures are known, and ffmpeg's view of what comes out."""
import json
import shlex
import subprocess

import numpy as np

WIDTH, HEIGHT = 192, 96
MPEG2 = "-c:v mpeg2video -q:v 2 -g 12 -bf 2 -flags +ildct+ilme -top 1"
TFF, BFF = "tinterlace=interleave_top", "tinterlace=interleave_bottom"


def ffmpeg(words, data=None):
    command = ["ffmpeg", "-v", "fatal", "-y", *shlex.split(words)]
    return subprocess.run(command, input=data or b"", stdout=subprocess.PIPE, check=True).stdout


def probe(path, what="-show_streams -show_chapters -show_format"):
    return json.loads(subprocess.check_output(
        ["ffprobe", "-v", "fatal", "-of", "json", *what.split(), f"file:{path}"]))


def tracks(path, kind):
    return [each for each in probe(path)["streams"] if each["codec_type"] == kind]


def times(path):
    packets = probe(path, "-select_streams v:0 -show_entries packet=pts_time")["packets"]
    return np.sort([float(each["pts_time"]) for each in packets])


def luma(path):
    video = tracks(path, "video")[0]
    raw = ffmpeg(f"-i {path} -map 0:v:0 -fps_mode passthrough -pix_fmt yuv444p16le -f rawvideo -")
    return np.frombuffer(raw, "<u2").reshape(-1, 3, video["height"], video["width"])[:, 0] / 256


def pan(count, speed=2.3):
    """Detail in every direction, moving steadily."""
    t, y, x = np.ogrid[:count, :HEIGHT, :WIDTH]
    waves = (14 * 0.89**i *
             np.sin(0.1 * 1.27**i *
                    ((x - speed * t) * np.cos(2.4 * i) + y * np.sin(2.4 * i)) + i * i)
             for i in range(11))
    return np.rint(126 + sum(waves))


def write(path, pictures, words, rate=50):
    """`words` are ffmpeg's, from after this first input up to the output's name."""
    count, height, width = pictures.shape
    planes = np.full((count, 3, height, width), 120, np.uint8)
    planes[:, 0] = pictures
    ffmpeg(f"-f rawvideo -pix_fmt yuv444p -s {width}x{height} -r {rate} -i - {words} {path}",
           planes.tobytes())
    return path


def worst_psnr(got, want):
    assert got.shape == want.shape
    return 10 * np.log10(255**2 / max(1e-6, np.square(got - want).mean((1, 2)).max()))

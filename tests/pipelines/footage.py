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


def make(path, words):
    ffmpeg(f"{words} {path}")
    return path


def join(path, *parts):
    path.write_bytes(b"".join(part.read_bytes() for part in parts))
    return path


def grey(seconds, size="96x64", rate=25):
    return f"-f lavfi -i color=gray:{size}:{rate}:d={seconds}"


def tone(seconds, rate=48000):
    return f"-f lavfi -i aevalsrc='0.5*sin(2*PI*1000*t)':s={rate}:d={seconds}"


def samples(path, track=0, words="-ac 1 -ar 48000"):
    raw = ffmpeg(f"-i {path} -map 0:a:{track} {words} -f s16le -")
    return np.frombuffer(raw, "<i2").astype(int)


def tags(path):
    """Those of the file and of its tracks, with their keys in lower case."""
    about = probe(path)
    return {key.lower(): value for each in [*about["streams"], about["format"]]
            for key, value in each.get("tags", {}).items()}


def rgb(path, at=0):
    """Of the middle of a picture, as ffmpeg takes its tags."""
    raw = ffmpeg(f"-ss {at} -i {path} -frames:v 1 -vf format=rgb24,crop=2:2 -f rawvideo -")
    return np.frombuffer(raw, np.uint8)[:3].astype(int)


def dv(path, seconds, words="", rate=48000):
    """PAL, with a tone of 1 kHz. ffmpeg writes only 48 kHz, so for 32 the packs are changed."""
    wave = f"aevalsrc='0.5*sin(2*PI*1000*mod(n,1920)/{rate})':s=48000:d={seconds}"
    make(path, f'{grey(seconds, "720x576")} -f lavfi -i "{wave}" -ac 2 -pix_fmt yuv420p {words}')
    blocks = np.fromfile(path, np.uint8).reshape(-1, 80)
    if rate == 32000:
        source_packs = (blocks[:, 0] >> 5 == 3) & (blocks[:, 3] == 0x50)
        blocks[source_packs, 4] = blocks[source_packs, 4] & 0xC0 | 1280 - 1264
        blocks[source_packs, 7] = blocks[source_packs, 7] & 0xC7 | 2 << 3
    blocks.tofile(path)
    return path


def worst_psnr(got, want):
    assert got.shape == want.shape
    return 10 * np.log10(255**2 / max(1e-6, np.square(got - want).mean((1, 2)).max()))

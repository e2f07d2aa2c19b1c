"""Composite signals from hacktv or from the standards, and never from the encoder here."""
import json
import resource
import shutil
import subprocess

import numpy as np

# The colours of the bars after white, and each raster's lines, width, blanking, white and sync.
BARS = [(1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1)]
RASTERS = {525: (910, 15360, 51200, 1024), 625: (1135, 16384, 54016, 256)}


def hacktv(folder, mode, rate, lines, frames=2):
    """The bars as [frame, row, sample] in 16-bit codes, each frame with its filler row."""
    width, blanking, white, sync = RASTERS[lines]
    count = 4 * lines * round(rate / (15625 if lines == 625 else 15734.27))

    def stop_when_full():  # hacktv never ends by itself.
        resource.setrlimit(resource.RLIMIT_FSIZE, (2 * count, 2 * count))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    subprocess.run(["hacktv", "-o", "file:bars.raw", "-t", "int16", "-m", mode, "-s", str(rate),
                    "test:colourbars"], cwd=folder, preexec_fn=stop_when_full,
                   timeout=120)
    volts = np.fromfile(folder / "bars.raw", "<i2") / 32767
    # Its colour is right only at some rates, so a whole colour sequence is resampled.
    if len(volts) != 4 * lines * width:
        volts = np.fft.irfft(np.fft.rfft(volts) / count, 4 * lines * width, norm="forward")
    rows = (blanking + volts * (white - sync)).reshape(-1, width)
    return np.stack([rows[n * lines:(n + 1) * lines + 1] for n in range(frames)])


def bits_of(byte):
    return [byte >> n & 1 for n in range(8)]


def draw_bits(bits, lines, start, bits_a_line):
    """One row from 0 to 1, with its first bit at `start` microseconds."""
    width = RASTERS[lines][0]
    place = (np.arange(width) / width - start / (64 if lines == 625 else 63.556)) * bits_a_line
    square = np.array([0, *bits, 0])[np.floor(place + 1).clip(0, len(bits) + 1).astype(int)]
    return np.convolve(square, [0.25, 0.5, 0.25], "same"), place


def vitc_line(data, lines):
    """SMPTE 12M: 1, 0 before each byte, and last the remainder by x^8 + 1."""
    bits = [bit for byte in data for bit in (1, 0, *bits_of(byte))] + [1, 0]
    bits += [sum(bits[(82 + n) % 8::8]) % 2 for n in range(8)]
    return 0.8 * draw_bits(bits, lines, 11.5, 116 if lines == 625 else 115)[0]


def caption_line(pair, lines):
    """CEA-608: seven cycles of run-in, the bits 0, 0, 1, and two bytes."""
    data, place = draw_bits([0, 0, 1, *bits_of(pair[0]), *bits_of(pair[1])], lines, 23.4, 32)
    return 0.5 * (data + np.sin(np.pi * (place - 0.25)) ** 2 * (abs(place + 3.25) < 3.5))


def write_capture(path, samples, system=None, **parameters):
    samples.round().clip(0, 65535).astype("<u2").tofile(path)
    if system:
        sidecar = {"videoParameters": {"system": system, **parameters}}
        path.with_name(path.name + ".json").write_text(json.dumps(sidecar))


def add_sound(path, samples, edit=lambda fields: None):
    """Gives a capture of tbcsink's random sound, and leaves it the JSON sidecar alone."""
    sidecar = json.loads(path.with_suffix(".tbc.json").read_text())
    sidecar["pcmAudioParameters"]["sampleRate"] = 44100
    edit(sidecar["fields"])
    path.with_suffix(".tbc.json").write_text(json.dumps(sidecar))
    path.with_suffix(".tbc.db").unlink()
    path.with_suffix(".pcm").write_bytes(np.random.default_rng(1).bytes(4 * samples))
    return path


def copy_capture(capture, folder, name):
    for suffix in (".tbc", ".tbc.json", ".pcm"):
        shutil.copy(capture.with_suffix(suffix), folder / (name + suffix))


def colour_of(red, green, blue):
    """Y, Cb and Cr by BT.601, with a full scale of 1."""
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    return np.array([luma, (blue - luma) / 1.772, (red - luma) / 1.402])


def read_pictures(path, height, width):
    """A Y444_16LE file as [frame, component, row, column], scaled as colour_of() is."""
    codes = np.fromfile(path, "<u2").reshape(-1, 3, height, width) / 256
    return (codes - np.reshape([16, 128, 128], (3, 1, 1))) / np.reshape([219, 224, 224], (3, 1, 1))

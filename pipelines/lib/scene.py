#!/usr/bin/python3
"""Writes the project's own moving scene to standard output, as YUV4MPEG2 at 50 pictures a second.

A town pans past and a wheel turns, over a caption and a test strip that stay still.
"""

import argparse
import colorsys
import math
import random
import sys

from PIL import Image, ImageDraw, ImageFont

WIDTH, HEIGHT = 720, 576
FINE = 2  # Drawn this much larger, so that things move by fractions of a pixel.


def font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype("DejaVuSans-Bold.ttf", size * FINE)


def paint(hue: float, saturation: float, value: float) -> tuple[int, ...]:
    return tuple(round(255 * part) for part in colorsys.hsv_to_rgb(hue % 1, saturation, value))


def town() -> Image.Image:
    """Drawn twice side by side, so that the pan never ends."""
    dice = random.Random(1950)
    width, height = WIDTH * FINE, HEIGHT * FINE
    image = Image.new("RGB", (width, height))
    pen = ImageDraw.Draw(image)
    for y in range(height):
        pen.line((0, y, width, y), paint(0.58, 0.7 - 0.8 * y / height / 2, 0.9))
    for index, name in enumerate(["RADIO", "CAFE", "CINEMA", "BOOKS", "HOTEL", "TV"]):
        left, top = index * 240, dice.randrange(300, 520)
        pen.rectangle((left + 8, top, left + 232, 900), paint(index * 0.17, 0.55, 0.75))
        pen.polygon((left, top, left + 120, top - 70, left + 240, top), paint(0.02, 0.8, 0.55))
        for y in range(top + 90, 880, 9):
            pen.line((left + 8, y, left + 232, y), paint(index * 0.17, 0.6, 0.55), 2)
        for x in range(left + 30, left + 200, 66):
            for y in range(top + 110, 780, 110):
                pen.rectangle((x, y, x + 44, y + 70), paint(0.14, 0.4, 0.95), "black", 4)
        pen.text((left + 120, top + 45), name, "white", font(22), anchor="mm")
        for sag in (0, 30):
            pen.line((left, 130 + sag, left + 120, 160 + sag, left + 240, 130 + sag), "black", 3)
    pen.rectangle((0, 880, width, height), paint(0.3, 0.7, 0.45))
    for x in range(0, width, 8):
        pen.line((x, 830, x, 900), "white", 3)
    both = Image.new("RGB", (2 * width, height))
    for left in (0, width):
        both.paste(image, (left, 0))
    return both


def picture(backdrop: Image.Image, time: int) -> Image.Image:
    left = time * 5 % (WIDTH * FINE)
    image = backdrop.crop((left, 0, left + WIDTH * FINE, HEIGHT * FINE))
    pen = ImageDraw.Draw(image)
    x, y = 720 + 420 * math.sin(time / 25), 250
    for spoke in range(12):
        start = 30 * spoke + 3 * time
        pen.pieslice((x - 150, y - 150, x + 150, y + 150), start, start + 30,
                     paint(spoke / 12, 0.85, 0.9), "white", 3)
    pen.rectangle((0, 960, WIDTH * FINE, HEIGHT * FINE), (24, 24, 24))
    pen.text((40, 985), "gst-scanline", "white", font(34))
    pen.text((40, 1075), "Five patents, 1950 to 1978", "yellow", font(15))
    for bar in range(6):
        pen.rectangle((620 + 60 * bar, 985, 680 + 60 * bar, 1120), paint(bar / 6, 1, 0.75))
    for column in range(400):
        level = round(128 + 100 * math.sin(column * column / 620))
        pen.line((1010 + column, 985, 1010 + column, 1120), (level,) * 3)
    return image.resize((WIDTH, HEIGHT), Image.LANCZOS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("frames", type=int, nargs="?", default=100)
    frames = parser.parse_args().frames
    out = sys.stdout.buffer
    out.write(f"YUV4MPEG2 W{WIDTH} H{HEIGHT} F50:1 Ip A1:1 C444\n".encode())
    backdrop = town()
    for time in range(frames):
        out.write(b"FRAME\n")
        for index, plane in enumerate(picture(backdrop, time).convert("YCbCr").split()):
            black, span = (16, 219) if index == 0 else (128 - 128 * 224 / 255, 224)
            out.write(plane.point([round(black + span * v / 255) for v in range(256)]).tobytes())


if __name__ == "__main__":
    main()

#!/usr/bin/python3
"""Gives YUV4MPEG2 in 4:4:4 a worn tape's side bars, dropouts, wobbling lines and tear.

It goes from standard input to standard output. Each picture is to become one field.
"""

import math
import random
import sys

from PIL import Image, ImageDraw

BLACK = (16, 128, 128)
BAR = 8
WOBBLE, LIKENESS = 1.1, 0.95  # In samples; and how like the one before each line is.
TORN_ROWS = 8


def worn(picture: Image.Image, dice: random.Random) -> Image.Image:
    width, height = picture.size
    pen = ImageDraw.Draw(picture)
    for left in (0, width - BAR):
        pen.rectangle((left, 0, left + BAR - 1, height), BLACK)
    for _ in range(10):
        x, y = dice.randrange(width), dice.randrange(0, height, 2)
        level = dice.choice([235, 235, 16])
        pen.rectangle((x, y, x + dice.randint(15, 110), y + 1), (level, 128, 128))
    out = Image.new(picture.mode, picture.size)
    error = dice.gauss(0, 3 * WOBBLE)  # The bend at the top.
    for y in range(0, height, 2):
        error = LIKENESS * error + dice.gauss(0, WOBBLE * math.sqrt(1 - LIKENESS**2))
        shift = error + (dice.gauss(18, 3) if y >= height - TORN_ROWS else 0)
        out.paste(picture.transform((width, 2), Image.AFFINE, (1, 0, -shift, 0, 1, y),
                                    Image.BICUBIC, fillcolor=BLACK), (0, y))
    return out


def main() -> None:
    source, out, dice = sys.stdin.buffer, sys.stdout.buffer, random.Random(1976)
    header = source.readline()
    out.write(header)
    width, height = (int(word[1:]) for word in header.split()[1:3])
    while source.readline():
        planes = [Image.frombytes("L", (width, height), source.read(width * height)) for _ in BLACK]
        out.write(b"FRAME\n")
        for plane in worn(Image.merge("YCbCr", planes), dice).split():
            out.write(plane.tobytes())


if __name__ == "__main__":
    main()

#!/usr/bin/python3
"""Lays out the demo's contact sheet: enlarged crops, four across.

Each group of pictures is cropped at one place, which has detail, and where its last two differ.
"""

import argparse
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont
from PIL.ImageStat import Stat

CROP = (120, 96)
ZOOM = 3
COLUMNS = 4
LABEL = 30  # Rows above each panel.
GAP = 6
STEP = 12  # Between the places that are tried.
TITLE = 48  # Rows at the top of a picture that may hold the video's own label.


def telling_place(a: Image.Image, b: Image.Image) -> tuple[int, int, int, int]:
    difference = ImageChops.difference(a, b).convert("L")
    detail = a.convert("L").filter(ImageFilter.GaussianBlur(2)).filter(ImageFilter.FIND_EDGES)
    boxes = [(x, y, x + CROP[0], y + CROP[1]) for y in range(TITLE, a.height - CROP[1] - STEP, STEP)
             for x in range(STEP, a.width - CROP[0] - STEP, STEP)]
    return max(
        boxes,
        key=lambda box: Stat(difference.crop(box)).rms[0] * Stat(detail.crop(box)).mean[0]**0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--group", nargs="+", action="append", required=True,
                        metavar="PICTURE LABEL",
                        help="a picture that holds the panels side by side, and a label for each")
    args = parser.parse_args()
    panels: list[tuple[str, Image.Image]] = []
    for path, *labels in args.group:
        strip = Image.open(path).convert("RGB")
        width = strip.width // len(labels)
        pictures = [
            strip.crop((n * width, 0, (n + 1) * width, strip.height)) for n in range(len(labels))
        ]
        box = telling_place(*pictures[-2:])
        panels += zip(labels, (picture.crop(box) for picture in pictures))

    size = (CROP[0] * ZOOM, CROP[1] * ZOOM)
    across, down = size[0] + GAP, size[1] + LABEL + GAP
    sheet = Image.new("RGB", (COLUMNS * across - GAP, -(-len(panels) // COLUMNS) * down), "white")
    font = ImageFont.truetype("DejaVuSans.ttf", 17)
    for index, (label, panel) in enumerate(panels):
        x, y = index % COLUMNS * across, index // COLUMNS * down
        ImageDraw.Draw(sheet).text((x + size[0] // 2, y + LABEL // 2), label, "black", font,
                                   anchor="mm")
        sheet.paste(panel.resize(size, Image.Resampling.NEAREST), (x, y + LABEL))
    sheet.save(args.output, "PNG")


if __name__ == "__main__":
    main()

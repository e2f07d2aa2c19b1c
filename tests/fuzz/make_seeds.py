#!/usr/bin/env python3
"""Writes a folder of starting inputs for each fuzz target: make_seeds.py FOLDER."""
import json
import sqlite3
import struct
import sys
from pathlib import Path

SIDECAR = {
    "videoParameters": {
        "system": "NTSC", "fieldWidth": 910, "fieldHeight": 263, "sampleRate": 14318181.8,
        "black16bIre": 18048, "white16bIre": 51200, "blanking16bIre": 15360, "isSourcePal": False,
        "colourBurstStart": 74, "colourBurstEnd": 110, "activeVideoStart": 134,
        "activeVideoEnd": 894, "firstActiveFrameLine": 40, "lastActiveFrameLine": 525},
    "pcmAudioParameters": {"sampleRate": 44100},
    "fields": [
        {"isFirstField": True, "audioSamples": 735, "cc": {"data0": 20, "data1": float("nan")},
         "dropOuts": {"fieldLine": [30, 31], "startx": [0, 200], "endx": [910, 260]}},
        {"isFirstField": False, "pad": True, "vitc": {"vitcData": [1, 2, 3, 4, 5, 0, 7, 0]}}],
}
DATABASE = """
PRAGMA page_size = 512;
CREATE TABLE capture AS SELECT 1 capture_id, 'PAL' system, 1135 field_width, 313 field_height,
  16384 black_16b_ire, 54016 white_16b_ire, 185 active_video_start, 620 last_active_frame_line;
CREATE TABLE pcm_audio_parameters AS SELECT 1 capture_id, 44100.0 sample_rate;
CREATE TABLE field_record (capture_id, field_id, is_first_field, pad, audio_samples,
  PRIMARY KEY (capture_id, field_id));
INSERT INTO field_record VALUES (1, 0, 1, 0, 882), (1, 1, 0, 1, 882), (1, 300, 0, 0, NULL);
CREATE TABLE drop_outs AS SELECT 1 capture_id, 0 field_id, 40 field_line, 200 startx, 300 endx;
CREATE TABLE closed_caption AS SELECT 1 capture_id, 0 field_id, 20 data0, 44 data1;
CREATE TABLE vitc AS SELECT 1 capture_id, 1 field_id, 5 vitc0, 1 vitc7;
"""


def sync_runs(width: int, rows: int, broad: range, shift: int, divisor: int) -> bytes:
    """A field of sync pulses, as the pairs of level and length that RunSource reads."""
    runs = [(15360, shift)]
    for row in range(rows):
        whole = width - shift if row == rows - 1 else width
        halves = [width // 2, width - width // 2] if row < 9 else [whole]
        for half, length in enumerate(halves):
            pulse = length - 67 if 2 * row + half in broad else width // 13 - 2
            runs += [(1024, pulse), (15360, length - pulse)]
    return b"".join(struct.pack("<HH", level // divisor, length) for level, length in runs)


def main(folder: Path) -> None:
    for target in ("json", "sqlite", "typefind", "system"):
        (folder / target).mkdir(parents=True)
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        (folder / "json" / encoding).write_text(json.dumps(SIDECAR), encoding=encoding)
    sqlite3.connect(folder / "sqlite" / "pal").executescript(DATABASE)
    signals = [(910, 263, range(6, 12), 1, 1), (909, 263, range(5, 11), 16, 1),
               (1135, 313, range(5), 9, 1), (1135, 313, range(4), 0, 64),
               (910, 525, range(6, 12), 784, 1)]
    for number, signal in enumerate(signals):
        for target in ("typefind", "system"):
            (folder / target / str(number)).write_bytes(sync_runs(*signal))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))

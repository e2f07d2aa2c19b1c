"""The repairs through the command, with no options."""
import json

import numpy as np

from footage import TFF, luma, probe, write

WIDTH, HEIGHT = 320, 192
INSIDE = np.s_[2:-2, 8:-12, 16:-16]


def scene(count, errors=0, speed=1.3):
    """Waves in every direction that pan. `errors` moves each row of each picture to the right."""
    t, y, x = np.ogrid[:count, :HEIGHT, :WIDTH]
    x = x - errors - speed * t
    return 120 + sum(16 * 0.87**i * np.sin(0.07 * 1.27**i * (x * np.cos(2.4 * i) +
                                                             y * np.sin(2.4 * i)) + i * i)
                     for i in range(11))


def noisy(pictures, sigma=2):
    return np.rint(pictures + np.random.default_rng(1).normal(0, sigma, pictures.shape))


def wobble(count, size):
    errors = size * np.random.default_rng(2).standard_normal((count, HEIGHT, 1))
    for row in range(2, HEIGHT):
        errors[:, row] = 0.9 * errors[:, row - 2] + np.sqrt(1 - 0.9**2) * errors[:, row]
    return errors


def barred(pictures, errors=0):
    x = np.arange(WIDTH) - errors
    return 16 + (pictures - 16) * (1 + np.tanh(x - 6)) * (1 + np.tanh(WIDTH - 8 - x)) / 4


def captured(path, pictures, filters=TFF, rate=50):
    """Lossless, and with no flags."""
    return write(path, pictures.clip(0, 255), f"-vf {filters},setfield=prog -pix_fmt yuv422p "
                 "-c:v ffvhuff", rate)


def restored(run, source, *options):
    output = source.with_name(f"{source.stem}{len(options)}.y4m")
    return output, run("scanline", "restore", *options, source, output).stderr


def error(path, truth):
    return np.sqrt(np.square(luma(path) - truth)[INSIDE].mean())


def test_wobbling_lines_are_found_and_steadied(run, tmp_path):
    errors = wobble(24, 1.2)
    tape = captured(tmp_path / "tape.avi", noisy(barred(scene(24, errors), errors)))
    mended, said = restored(run, tape)
    assert "lines that wobble" in said and "steady the lines" in said
    left, _ = restored(run, tape, "--repair", "auto,-jitter")
    assert error(mended, scene(24)) < 0.6 * error(left, scene(24))


def test_film_on_a_tape_that_wobbles_is_still_film(run, tmp_path):
    errors = wobble(60, 0.4)
    film = np.floor(np.arange(60) * 0.4)[:, None, None]  # The picture that each field shows.
    fields = barred(scene(60, errors + 3 * film, speed=0), errors)
    output, _ = restored(run, captured(tmp_path / "tape.avi", noisy(fields), rate="60000/1001"))
    assert probe(output)["streams"][0]["r_frame_rate"] == "24000/1001"


def test_a_clean_clip_gives_the_bytes_of_no_repair(run, tmp_path):
    for name, filters in [("video", TFF), ("film", "null")]:
        source = captured(tmp_path / f"{name}.avi", noisy(scene(24), 1), filters)
        assert restored(run, source)[0].read_bytes() == \
            restored(run, source, "--repair", "off")[0].read_bytes()


def spotted(pictures, rows, columns):
    """Six spots of that size in each picture, and where they are."""
    random, hit = np.random.default_rng(3), np.zeros(pictures.shape, bool)
    for picture, marks in zip(pictures := pictures.copy(), hit):
        for level in (20, 20, 20, 20, 235, 235):
            top, left = 2 * random.integers(HEIGHT // 2 - 4), random.integers(WIDTH - columns)
            place = np.s_[top:top + rows, left:left + columns + random.integers(columns)]
            picture[place], marks[place] = level, True
    return pictures, hit


def test_dropouts_are_found_and_filled(run, tmp_path):
    streaked, hit = spotted(scene(24), 2, 30)
    tape = captured(tmp_path / "tape.avi", noisy(streaked))
    mended, said = restored(run, tape, "--verbose", "--report", tmp_path / "report.json")
    assert "fill the dropouts" in said and "Dropouts were filled" in said
    assert "remove the dust" not in said
    (entry,) = json.loads((tmp_path / "report.json").read_text())["files"]
    assert "dropouts" in [event["kind"] for event in entry["events"]]
    assert np.abs(luma(mended) - scene(24))[hit].mean() < 6
    left, said = restored(run, tape, "--repair", "auto,-spots")
    assert "fill" not in said and np.abs(luma(left) - scene(24))[hit].mean() > 30
    kept = tmp_path / "kept.mkv"
    run("scanline", "export", tape, kept)
    assert np.array_equal(luma(kept), luma(tape))


def test_a_film_loses_its_dust_and_its_flicker(run, tmp_path):
    dusty, hit = spotted(scene(24), 4, 3)
    gain = 1 + 0.05 * np.sin(2.2 * np.arange(24))[:, None, None]
    film = captured(tmp_path / "film.avi", noisy(16 + (dusty - 16) * gain), "null", 24)
    mended, said = restored(run, film)
    assert "remove the dust" in said and "remove the flicker" in said and "dropouts" not in said
    errors = luma(mended) - scene(24)
    assert np.abs(errors)[hit].mean() < 8
    assert errors.mean((1, 2))[2:-2].std() < 1  # It was 3.7.


def test_a_tape_keeps_its_repairs_though_the_survey_saw_no_dropout(run, tmp_path):
    errors = wobble(24, 1)
    tape = captured(tmp_path / "tape.avi", noisy(barred(scene(24, errors), errors)))
    assert "spotclean" in run("scanline", "restore", "--dry-run", tape, tmp_path / "a.mkv").stdout

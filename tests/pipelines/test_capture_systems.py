"""Every television system, against signals that the encoder here did not make."""
import numpy as np
import pytest

from composite_signals import BARS, RASTERS, colour_of, hacktv, read_pictures, write_capture

DECODE = ("filesrc location=a.tbc ! tbcdemux {} ! combsep ! video/x-raw,format=Y444_16LE"
          " ! filesink location=a.yuv")
SIZES = {525: (488, 760), 625: (576, 928)}
ROWS = slice(160, 240)  # Clear of hacktv's logo and clock.
LEVEL = 191 / 255  # Of its bars.


def bar_errors(picture, level=LEVEL, rows=ROWS, bars=8):
    """[bar, component, row]: the error in the middle of each coloured bar."""
    errors = []
    for index, colour in enumerate(BARS, start=1):
        x = int((index + 0.5) * picture.shape[2] / bars)
        errors.append(picture[:, rows, x - 10:x + 10].mean(axis=2)
                      - level * colour_of(*colour)[:, None])
    return np.abs(errors)


@pytest.fixture
def decode(launch, tmp_path):
    def call(samples, system, options="", **parameters):
        write_capture(tmp_path / "a.tbc", samples, system, **parameters)
        call.report = launch(DECODE.format(options), cwd=tmp_path).stdout
        return read_pictures(tmp_path / "a.yuv", *SIZES[samples.shape[1] - 1])
    return call


@pytest.fixture(scope="module")
def secam(tmp_path_factory):
    return hacktv(tmp_path_factory.mktemp("secam"), "secam", 16000000, 625)


@pytest.mark.parametrize("mode, rate, lines", [("ntsc", 14318182, 525), ("pal", 17750000, 625)])
def test_hacktv_colour_bars_keep_their_hue(decode, tmp_path, mode, rate, lines):
    picture = decode(hacktv(tmp_path, mode, rate, lines, frames=3), None)[1]
    assert "SECAM" not in decode.report
    for index, colour in enumerate(BARS, start=1):
        x = int((index + 0.5) * picture.shape[2] / 8)
        got = picture[1:, 200:240, x - 10:x + 10].mean(axis=(1, 2))
        ratio = complex(*got) / complex(*colour_of(*colour)[1:])
        assert abs(np.angle(ratio, deg=True)) < 2
        assert abs(ratio) == pytest.approx(0.75, abs=0.08)


@pytest.mark.parametrize("label", ["SECAM", "MESECAM", "PAL", None])
def test_secam_bars_are_within_two_per_cent_on_every_row(decode, secam, label):
    for picture in decode(secam, label):
        assert bar_errors(picture).max() < 0.02
    assert ("its colour is SECAM" in decode.report) == (label in ("PAL", None))


def split(samples, shift=0):
    """Luma, and the colour moved up by `shift` hertz, as a tape's two files hold them."""
    spectrum = np.fft.fft(samples)
    hertz = np.fft.fftfreq(1135, 1 / 17734375)
    colour = np.fft.ifft(2 * spectrum * np.clip((1.6e6 - abs(hertz - 4.3e6)) / 4e5, 0, 1))
    moved = colour * np.exp(2j * np.pi * shift / 17734375 * np.arange(1135))
    return samples - colour.real, 32767 + moved.real


@pytest.mark.parametrize("shift", [0, -20e3, 110e3])
def test_separate_secam_follows_a_tapes_rest_frequencies(decode, secam, tmp_path, shift):
    luma, colour = split(secam, shift)
    write_capture(tmp_path / "a_chroma.tbc", colour)
    assert bar_errors(decode(luma, "MESECAM")[0]).max() < 0.02


def test_the_tail_of_a_pal_tapes_burst_is_not_secam(decode, tmp_path):
    row, x = np.mgrid[:626, :1135]
    # Its phase swings from row to row and then settles, which reads as a swing of frequency.
    phase = np.pi / 2 * x + (-1.0) ** row * 1.4 * np.clip((165 - x) / 50, 0, 1)
    tail = 9000 * np.exp(-((x - 122) / 26) ** 2) + 500
    write_capture(tmp_path / "a_chroma.tbc", 32767 + tail * np.sin(phase))
    decode(np.full((1, 626, 1135), 16384.0), "PAL")
    assert "SECAM" not in decode.report


def test_a_slip_in_the_secam_sequence_changes_no_colour(decode, secam):
    slipped = secam.copy()
    slipped[:, 70:200] = secam[:, 71:201]  # The first field loses a line, and later repeats one.
    slipped[:, 313 + 100] = secam[:, 313 + 99]
    slipped[:, 110, 100:185] = 16384  # A porch is lost.
    assert bar_errors(decode(slipped, "SECAM")[0], rows=slice(180, 240)).max() < 0.02
    assert bar_errors(decode(slipped, "SECAM")[0], rows=slice(140, 180)).max() < 0.02


def test_secam_clicks_and_dropouts_are_concealed(decode, secam, tmp_path):
    luma, colour = split(secam)
    clean = colour.copy()
    colour[:, 100:130:3, 600:] = 2 * 32767 - colour[:, 100:130:3, 600:]  # Half a turn of phase.
    colour[:, 313 + 110, 575:620] = 32767
    pictures = []
    for samples in (clean, colour):
        write_capture(tmp_path / "a_chroma.tbc", samples)
        pictures.append(decode(luma, "SECAM")[0, 1:, ROWS])
    assert np.abs(pictures[1] - pictures[0])[..., 380:455].max() < 0.05


def test_noisy_secam_keeps_its_colours_and_noise_alone_has_none(decode, secam):
    noise = np.random.default_rng(1).normal(0, 0.04 * 37632, secam.shape)
    assert bar_errors(decode(secam + noise, "SECAM")[0]).mean(axis=2).max() < 0.03
    assert not decode(split(secam)[0] + noise, "SECAM")[:, 1:].any()


def test_the_secam_encoder_has_the_standards_frequencies_and_bell(launch, tmp_path):
    launch("videotestsrc num-buffers=1 pattern=solid-color foreground-color=0xff8060a0"
           " ! video/x-raw,format=RGB,framerate=25/1 ! compositeenc system=secam"
           " ! tbcsink location=a.tbc", cwd=tmp_path)
    rows = np.fromfile(tmp_path / "a.tbc", "<u2").reshape(-1, 1135)[100:102].astype(float)
    _, cb, cr = colour_of(0x80 / 255, 0x60 / 255, 0xa0 / 255)

    def tone(samples):
        window = np.hanning(len(samples))
        spectrum = abs(np.fft.rfft((samples - samples.mean()) * window, 1 << 16))
        return spectrum.argmax() * 17734375 / (1 << 16), 2 * spectrum.max() / window.sum() / 37632
    blue, red = sorted(rows, key=lambda row: tone(row[125:175])[0])
    for row, rest, deviation in ((blue, 4250000, 230e3 * 1.505 * 1.772 * cb),
                                 (red, 4406250, 280e3 * -1.902 * 1.402 * cr)):
        for samples, hertz in ((row[125:175], rest), (row[400:900], rest + deviation)):
            detuning = hertz / 4286000 - 4286000 / hertz
            bell = 0.115 * abs((1 + 16j * detuning) / (1 + 1.26j * detuning))
            assert tone(samples) == (pytest.approx(hertz, abs=1000), pytest.approx(bell, rel=0.02))


@pytest.mark.parametrize("system, lines", [("secam", 625), ("pal-n", 625), ("pal-60", 525),
                                           ("ntsc-443", 525)])
def test_the_encoders_bars_come_back_through_a_file(launch, tmp_path, system, lines):
    launch("videotestsrc num-buffers=2 pattern=smpte75 ! video/x-raw,format=RGB,width=700"
           f" ! compositeenc system={system} ! tbcsink location=a.tbc", cwd=tmp_path)
    launch(DECODE.format(""), cwd=tmp_path)
    for picture in read_pictures(tmp_path / "a.yuv", *SIZES[lines]):
        assert bar_errors(picture, bars=7).max() < 0.02


@pytest.mark.parametrize("system, lines, carrier, width", [
    ("PAL-N", 625, 3582056.25, 1135), ("PAL-N", 625, 3582056.25, 917),
    ("PAL_60", 525, 4433618.75, 910), ("NTSC443", 525, 4433618.75, 1127)])
def test_other_subcarriers_decode_at_any_sample_rate(launch, tmp_path, system, lines, carrier,
                                                     width):
    usual, blanking, white, _ = RASTERS[lines]
    line_rate = 15625 if lines == 625 else 4.5e6 / 286
    row, x = np.mgrid[:lines + 1, :width]
    angle = 2 * np.pi * carrier * (row + x / width) / line_rate + 1
    microseconds = 1e6 * x / width / line_rate
    luma, cb, cr = 0.75 * colour_of(1, 0, 1)
    sign = (-1.0) ** row if "PAL" in system else 1
    burst = np.sin(angle + (sign * 0.75 * np.pi if "PAL" in system else np.pi))
    picture = luma + 0.872 * cb * np.sin(angle) + sign * 1.23 * cr * np.cos(angle)
    signal = 0.2 * burst * (abs(microseconds - 6.6) < 1.2) + picture * (microseconds > 10)
    write_capture(tmp_path / "a.tbc", blanking + (white - blanking) * signal, system,
                  fieldWidth=width, black16bIre=blanking)
    launch(DECODE.format(""), cwd=tmp_path)
    got = read_pictures(tmp_path / "a.yuv", SIZES[lines][0],
                        (tmp_path / "a.yuv").stat().st_size // (6 * SIZES[lines][0]))[0]
    assert got.shape[2] == pytest.approx(SIZES[lines][1] * width / usual, abs=9)
    assert np.abs(got[:, 20:-20, 100:-100] - np.reshape([luma, cb, cr], (3, 1, 1))).max() < 0.01

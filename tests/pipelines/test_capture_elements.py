"""What the capture elements must not lose: depth, captions, settings, or the source itself."""
import json
import os
import shutil
import sys
import tarfile

import gi
import numpy as np
import pytest

from composite_signals import RASTERS, caption_line, vitc_line, write_capture
from conftest import BUILD, ROOT

os.environ.setdefault("GST_PLUGIN_PATH", str(BUILD / "gst"))
gi.require_version("Gst", "1.0")
gi.require_version("GstVideo", "1.0")
from gi.repository import Gst, GstVideo  # noqa: E402

Gst.init(None)


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """Captures and presets written by commit 478b5cc."""
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(ROOT / "tests/released/478b5cc.tar.xz") as archive:
        for member in archive:
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder


def play(pipeline):
    """Runs to the end without a warning, and gives what reached the appsink `out`, if any."""
    pipeline.set_state(Gst.State.PLAYING)
    message = pipeline.get_bus().timed_pop_filtered(
        60 * Gst.SECOND, Gst.MessageType.EOS | Gst.MessageType.ERROR | Gst.MessageType.WARNING)
    assert message.type == Gst.MessageType.EOS, message.get_structure().to_string()
    sink = pipeline.get_by_name("out")
    samples = list(iter(lambda: sink.emit("pull-sample"), None)) if sink else []
    pipeline.set_state(Gst.State.READY)
    return samples


def bytes_of(samples):
    return b"".join(one.get_buffer().extract_dup(0, one.get_buffer().get_size()) for one in samples)


@pytest.fixture
def parse():
    made = []
    yield lambda line: made.append(Gst.parse_launch(line.replace(
        "OUT", "appsink name=out sync=false wait-on-eos=false"))) or made[-1]
    for pipeline in made:
        pipeline.set_state(Gst.State.NULL)


@pytest.mark.parametrize("sidecar", ["", ".json", ".db"])
@pytest.mark.parametrize("name", ["bars.tbc", "pair.tbc"])
def test_a_released_capture_opens_whole(parse, released, tmp_path, name, sidecar):
    metadata = f"metadata={released / name}{sidecar}" if sidecar else ""
    play(parse(f"filesrc location={released / name} ! tbcdemux {metadata}"
               f" ! tbcsink location={tmp_path / name}"))
    for original in released.glob(name[:4] + "*.tbc"):
        assert (tmp_path / original.name).read_bytes() == original.read_bytes()
    before, after = (json.loads((folder / (name + ".json")).read_text())
                     for folder in (released, tmp_path))
    assert after == before


@pytest.mark.parametrize("source, target", [
    ("filesrc location=a.tbcy ! tbcdemux", "a.tbc"),
    ("filesrc location=bars.tbc ! decodebin caps=video/x-composite ! queue", "bars.tbc.db"),
    ("filesrc location=pair.tbc ! tbcdemux", "./pair.tbc"),
    ("filesrc location=pair.tbc ! tbcdemux", "pair_chroma.tbc"),
    ("filesrc location=pair.tbc ! tbcdemux", "pair.tbc.json"),
    ("filesrc location=pair.tbc ! tbcdemux", "pair.raw"),
    ("filesrc location=pair.tbc ! tbcdemux", "link.tbc"),
    ("filesrc location=pair_chroma.tbc ! tbcdemux", "pair.tbc"),
    ("filesrc location=bars.tbc ! tbcdemux ! combsep ! compositeenc", "bars_chroma.tbc"),
    ("filesrc location=a.tbcy ! tbcdemux chroma-file=pair_chroma.tbc", "pair.tbc"),
    ("filesrc location=a.tbcy ! tbcdemux metadata=pair.tbc.db", "pair.tbc"),
    ("fdsrc <bars.tbc ! tbcdemux", "bars.tbc")])
def test_sink_spares_every_file_of_its_source(run, released, tmp_path, source, target):
    shutil.copytree(released, tmp_path, dirs_exist_ok=True)
    for old, new in (("pair.tbc", "a.tbcy"), ("pair_chroma.tbc", "a.tbcc"),
                     ("pair.tbc.json", "a.tbc.json")):
        shutil.copy(released / old, tmp_path / new)
    (tmp_path / "link.tbc").hardlink_to(tmp_path / "pair_chroma.tbc")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = run("sh", "-c", f"gst-launch-1.0 {source} ! tbcsink location={target}",
                 ok=False, cwd=tmp_path)
    assert "being read" in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_sink_takes_a_location_set_in_ready(parse, tmp_path):
    pipeline = parse("videotestsrc name=source ! compositeenc ! tbcsink name=sink")
    pipeline.set_state(Gst.State.READY)
    for frames in (1, 2):
        pipeline.get_by_name("source").props.num_buffers = frames
        pipeline.get_by_name("sink").props.location = str(tmp_path / f"{frames}.tbc")
        play(pipeline)
    assert [(tmp_path / f"{n}.tbc").stat().st_size for n in (1, 2)] == [957320, 2 * 957320]


@pytest.mark.parametrize("kind, pack", [
    ("CEA608_RAW", lambda pair: pair), ("CEA608_S334_1A", lambda pair: b"\x80" + pair),
    ("CEA708_RAW", lambda pair: b"\xfc" + pair + b"\xfa\0\0")])
def test_sink_keeps_every_caption_pair_of_film(parse, tmp_path, kind, pack):
    pipeline = parse("appsrc name=in format=time caps=video/x-raw,format=GRAY8,width=16,height=16,"
                     f"framerate=24000/1001 ! compositeenc ! tbcsink location={tmp_path}/a.tbc")
    pairs = [bytes([65 + n, 97 + n]) for n in range(10)]
    waiting = iter(pairs)
    for n, count in enumerate([2, 1, 1, 1, 1, 1, 1, 2, 0]):
        frame = Gst.Buffer.new_wrapped(bytes(256))
        frame.pts, frame.duration = n * 1001 * Gst.SECOND // 24000, 1001 * Gst.SECOND // 24000
        if count:
            GstVideo.buffer_add_video_caption_meta(
                frame, getattr(GstVideo.VideoCaptionType, kind),
                b"".join(pack(next(waiting)) for _ in range(count)))
        pipeline.get_by_name("in").emit("push-buffer", frame)
    pipeline.get_by_name("in").emit("end-of-stream")
    play(pipeline)
    fields = json.loads((tmp_path / "a.tbc.json").read_text())["fields"]
    assert [bytes(field["cc"].values()) for field in fields if "cc" in field] == pairs


@pytest.mark.parametrize("lines", [525, 625])
def test_timecode_and_captions_are_read_from_their_lines(run, parse, tmp_path, lines):
    width, blanking, white, _ = RASTERS[lines]
    signal = np.zeros((1, lines + 1, width))
    signal[0, 13] = vitc_line([5, 1, 4, 3, 3, 2, 2, 1], lines)
    signal[0, 20 + (lines == 625)] = caption_line(b"\xc8\xe9", lines)  # "Hi", with odd parity.
    # ffmpeg vouches for the lines, in the window that a 13.5 MHz picture has.
    (16 + 219 * signal[0, :32, width // 7:]).astype(np.uint8).tofile(tmp_path / "lines")
    report = run("ffmpeg", "-f", "rawvideo", "-pix_fmt", "gray", "-s", f"{width - width // 7}x32",
                 "-i", tmp_path / "lines", "-vf", "scale=720:32,readvitc,readeia608,metadata=print",
                 "-f", "null", "-").stderr
    assert "12:23:34:15" in report and "0xC8E9" in report

    signal += np.random.default_rng(1).normal(0, 0.04, signal.shape)
    write_capture(tmp_path / "a.tbc", blanking + (white - blanking) * signal,
                  "PAL" if lines == 625 else "NTSC")
    play(parse(f"filesrc location={tmp_path}/a.tbc ! tbcdemux ! tbcsink location={tmp_path}/b.tbc"))
    first, second = json.loads((tmp_path / "b.tbc.json").read_text())["fields"]
    assert (first["cc"], second.get("cc")) == ({"data0": 72, "data1": 105}, None)
    assert first["vitc"]["vitcData"] == [5, 1, 4, 3, 3, 2, 2, 1]


@pytest.mark.parametrize("chain", [
    "filesrc location=BARS ! tbcdemux ! combsep", "filesrc location=BARS ! decodebin",
    "filesrc location=BARS ! tbcdemux ! combsep ! linedouble method=weave fields=top ! queue",
    "videotestsrc num-buffers=2 ! gratingcam ! combsep",
    "videotestsrc num-buffers=2 ! colourdilute ! colourintensify"])
def test_a_converter_hides_no_depth(parse, released, chain):
    def luma(tail):
        samples = play(parse(f"{chain.replace('BARS', str(released / 'bars.tbc'))} ! {tail} ! OUT"))
        size = [samples[0].get_caps().get_structure(0).get_value(s) for s in ("width", "height")]
        return np.frombuffer(bytes_of(samples[:1]), "<u2")[:size[0] * size[1]]
    exact = luma("videoconvert ! video/x-raw,format=Y444_16LE")
    assert len(np.unique(exact)) > 256
    shallower = luma("videoconvert ! video/x-raw,format=I422_10LE")
    assert np.abs(shallower - np.minimum(exact / 64, 1023)).max() < 0.51


@pytest.mark.parametrize("colorimetry, cb", [("bt601", 100), ("bt709", 109), ("1:4:5:4", 96)])
def test_decoder_gives_the_colorimetry_asked_for(parse, released, colorimetry, cb):
    sample = play(parse(f"filesrc location={released}/bars.tbc ! tbcdemux ! combsep"
                        f" ! video/x-raw,format=I420,colorimetry={colorimetry} ! OUT"))[:1]
    plane = np.frombuffer(bytes_of(sample), np.uint8)[760 * 488:][:380 * 244].reshape(244, 380)
    assert abs(int(plane[100, 298]) - cb) <= 1  # The red bar.


SIGNALS = {
    "combsep": ("gratingcam layout=three stripes=40 line-pairing=frame",
                "layout=symmetric stripes=0 line-pairing=field"),
    "colourintensify": ("colourdilute scheme=cascade rate=3.8 dot-interlace=false",
                        "scheme=uniform rate=2.8 dot-interlace=true")}


@pytest.mark.parametrize("receiver", SIGNALS)
def test_presets_keep_their_meaning(run, released, tmp_path, receiver):
    sender, defaults = SIGNALS[receiver]
    shutil.copytree(released, tmp_path / "gstreamer-1.0/presets")
    # GStreamer reads the folder's name once, so this needs a process of its own.
    script = f"""
import gi, hashlib
gi.require_version("Gst", "1.0")
from gi.repository import Gst
Gst.init(None)
def picture(settings="", preset=None):
    pipeline = Gst.parse_launch("videotestsrc pattern=smpte75 ! {sender} ! {receiver} name=it "
                                + settings + " ! appsink name=out")
    assert not preset or pipeline.get_by_name("it").load_preset(preset)
    pipeline.set_state(Gst.State.PAUSED)
    frame = pipeline.get_by_name("out").emit("pull-preroll").get_buffer()
    print(hashlib.md5(frame.extract_dup(0, frame.get_size())).hexdigest())
    pipeline.set_state(Gst.State.NULL)
Gst.parse_launch("{receiver}").save_preset("following")
Gst.parse_launch("{receiver} {defaults}").save_preset("set")
picture(), picture("", "following"), picture("{defaults}", "following")
picture("{defaults}"), picture("", "set"), picture("", "untouched")
"""
    sums = run("env", f"XDG_DATA_HOME={tmp_path}", sys.executable, "-c", script).stdout.split()
    assert sums == [sums[0]] * 3 + [sums[3]] * 3 and sums[0] != sums[3]

"""Colour, detail and size through the command; and each model's C++ against its Python."""
import json
import re
import sys

import numpy as np
import pytest

from conftest import BUILD, ROOT
from footage import ffmpeg, tracks

sys.path.insert(0, str(ROOT / "common/training"))
import tables  # noqa: E402
from bridge import Bridge  # noqa: E402
from detail import kernels  # noqa: E402
from model import Model  # noqa: E402
from shape import Shape, Term  # noqa: E402

WIDTH, HEIGHT, FRAMES = 320, 192, 6
MODELS = ROOT / "common/restore"


def blurred(planes, sigma, shift=0, axis=-1):
    place = np.arange(planes.shape[axis])
    matrix = np.exp(-0.5 * ((place[:, None] + shift - place) / sigma)**2)
    return np.moveaxis(np.moveaxis(planes, axis, -1) @ (matrix / matrix.sum(0)), -1, axis)


@pytest.fixture(scope="module")
def scene():
    """[component, y, x]: discs of random colours."""
    random = np.random.default_rng(1)
    planes = np.full((3, HEIGHT, WIDTH), 128.0)
    y, x = np.ogrid[:HEIGHT, :WIDTH]
    for _ in range(90):
        inside = np.hypot(x - random.uniform(0, WIDTH), y - random.uniform(0, HEIGHT)) < \
            random.uniform(8, 30)
        planes[:, inside] = random.uniform([[45], [95], [95]], [[210], [160], [160]])
    return blurred(blurred(planes, 0.55), 0.7, axis=-2)


def taped(scene):
    return np.concatenate([blurred(scene[:1], 1.3), blurred(scene[1:], 5, 3)])


def write(path, planes, words="-pix_fmt yuv444p"):
    noise = np.random.default_rng(2).standard_normal((FRAMES, *planes.shape))
    ffmpeg(f"-f rawvideo -pix_fmt yuv444p -s {WIDTH}x{HEIGHT} -i - {words} {path}",
           np.rint(planes + 0.7 * noise).astype(np.uint8).tobytes())
    return path


def errors(path, scene):
    """Of luma and of colour."""
    made = np.frombuffer(ffmpeg(f"-i {path} -pix_fmt yuv444p -f rawvideo -"), np.uint8)
    squares = np.square(made.reshape(-1, *scene.shape) - scene)[..., 16:-16]
    return np.sqrt([squares[:, 0].mean(), squares[:, 1:].mean()])


@pytest.fixture
def restore(run, tmp_path):
    def call(source, *options, name="out.y4m"):
        run("scanline", "restore", "--force", "--scan", "progressive", *options, source,
            tmp_path / name)
        return tmp_path / name
    return call


def test_a_tapes_colour_and_detail_come_back_with_no_options(restore, scene, tmp_path):
    source = write(tmp_path / "in.y4m", taped(scene))
    without = errors(restore(source, "--repair", "off"), scene)
    assert (errors(restore(source), scene) < [0.75, 0.7] * without).all()
    assert (errors(restore(source, "--quality", "fast"), scene) < [0.85, 0.9] * without).all()
    luma, colour = errors(restore(source, "--sharpen", "off"), scene) / without
    assert luma == 1 and colour < 0.7
    luma, colour = errors(restore(source, "--repair", "off", "--sharpen", "auto"), scene) / without
    assert luma < 0.75 and colour == 1


@pytest.mark.parametrize("softness", [0.3, 2])
def test_a_sound_picture_gives_the_same_bytes_however_soft(restore, scene, tmp_path, softness):
    source = write(tmp_path / "in.y4m", blurred(blurred(scene, softness), softness, axis=-2))
    assert restore(source).read_bytes() == restore(source, "--repair", "off").read_bytes()


def test_inspect_gives_the_readings(run, scene, tmp_path):
    said = run("scanline", "inspect", "--json", write(tmp_path / "in.y4m", taped(scene))).stdout
    colour, detail = (json.loads(re.search(rf'"{name}": ({{[^{{}}]*"found"[^{{}}]*}})', said)[1])
                      for name in ("colour", "detail"))
    assert colour["found"] and colour["shift_x"] == pytest.approx(3, abs=0.5)
    assert detail["found"] and detail["blur"] == pytest.approx(1.3, abs=0.35)


def test_dvs_colour_is_widened(restore, scene, tmp_path):
    source = write(tmp_path / "in.y4m", scene,
                   "-vf scale=in_h_chr_pos=0:out_h_chr_pos=0 -pix_fmt yuv411p")
    assert tracks(restore(source), "video")[0]["pix_fmt"] == "yuv422p"
    assert tracks(restore(source, "--repair", "off"), "video")[0]["pix_fmt"] == "yuv411p"


@pytest.mark.parametrize("size, shape", [("360", [540, 360, "1:1"]), ("96", [144, 96, "1:1"]),
                                         ("400x400", [400, 400, "3:2"])])
def test_size_keeps_the_true_shape(restore, scene, tmp_path, size, shape):
    source = write(tmp_path / "in.y4m", scene, "-vf setsar=9/10 -pix_fmt yuv420p")
    video = tracks(restore(source, "--size", size), "video")[0]
    assert [video[key] for key in ("width", "height", "sample_aspect_ratio")] == shape


@pytest.fixture(scope="module")
def bridge():
    return Bridge(BUILD, "detail-bridge")


def read_model(path):
    """The inverse of export.write()."""
    text = (MODELS / path).read_text()
    arrays = dict(re.findall(r"> k(\w+) = {{\n(.*?)\n  }};", text, re.S))

    def numbers(words):
        return np.array(re.findall(r"-?\d+", words), int)

    def terms(name):
        for plus, samples in re.findall(r"{(\d),\d,{{(.*?)}}}", arrays[name]):
            places = tuple(map(tuple, numbers(samples).reshape(-1, 3)))
            yield Term(places[:int(plus)], places[int(plus):])

    def unpaired(name, outputs):
        return numbers(arrays[name]).reshape(-1, outputs, 2).swapaxes(0, 1).reshape(outputs, -1)
    columns, pooled = (int(re.search(rf"k{name} = (\d+)", text)[1])
                       for name in ("CellColumns", "Pooled"))
    shape = Shape("", (4, columns), list(terms("Features")), list(terms("Taps")), 0, 0, [], [],
                  pooled)
    biases = {name: numbers(arrays[name + "Biases"]) for name in ("Hidden", "Logit")}
    layers = [(unpaired(name + "Weights", len(each)), each) for name, each in biases.items()]
    return Model(shape, *layers, unpaired("Bank", len(shape.taps)).T)


def in_python(model, sources):
    """In codes, with the edges repeated as the kernels repeat them."""
    return model.run(np.pad(sources, ((0, 0), (4, 4), (8, 8)), "edge")[None], (4, 8))[0] / 64


def assert_rounds_to(got, want, step=1):
    # The kernel has more to see above the first row of cells, and below the last.
    assert np.abs(got - want)[4:-4].max() <= step / 2 + 0.01


def test_the_colour_model_gives_what_its_python_does(bridge, scene):
    luma, *colour = np.rint(taped(scene)).astype(np.uint8)
    _, sources, made = kernels.focus(bridge, [luma, *(plane[:, ::2] for plane in colour)])
    change = in_python(read_model("colour/models/focus.h"), sources[1])
    assert np.abs(change).max() > 4
    assert_rounds_to(made[1], 128 + sources[1, 0] / 64 + change)


@pytest.mark.parametrize("name", ["unblur", "unblur_fast"])
def test_the_peaking_models_give_what_their_python_does(bridge, scene, name):
    luma = np.rint(taped(scene)[0]).astype(np.uint8)
    features, figures = kernels.edges(bridge, luma)
    for weights, biases in tables.read(MODELS / "peaking/models/loss.cpp").values():
        features = np.maximum(weights @ features + biases, 0)
    assert features == pytest.approx(figures[:3], abs=1e-3)
    sources, made = kernels.unblur(bridge, luma, figures, name.endswith("fast"))
    change = in_python(read_model(f"peaking/models/{name}.h"), sources)
    assert np.abs(change).max() > 4
    assert_rounds_to(made, luma + change)


def test_the_doubler_gives_what_its_python_does(bridge, scene):
    luma = np.rint(scene[0]).astype(np.uint8)
    sources = kernels.doubler_sources(np.pad(luma, 1, "edge")[None])[0, :, 1:-1, 1:-1]
    model = read_model("scaling/models/doubler.h")
    taps, outputs = model.shape.taps, []
    for part in np.split(np.arange(len(taps)), 4):
        model.shape.taps = [taps[index] for index in part]
        outputs.append(in_python(Model(model.shape, model.hidden, model.logits,
                                       model.bank[:, part]), sources))
    made = kernels.double(bridge, luma) / 256
    for y, x, mean, half in ((0, 0, 0, -1), (1, 1, 0, 1), (0, 1, 2, -1), (1, 0, 2, 1)):
        assert_rounds_to(made[y::2, x::2], luma + outputs[mean] + half * outputs[mean + 1], 1 / 64)

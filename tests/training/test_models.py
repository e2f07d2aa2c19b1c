"""Each model's C++ gives what the Python that trained it does, with the committed tables."""
import ctypes
import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import torch

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SCANLINE_BUILT", ROOT / "build"))
sys.path.insert(0, str(ROOT / "common/training"))

import composite  # noqa: E402
import tables  # noqa: E402
from cleaning import network, scenes  # noqa: E402
from comb import gates as comb  # noqa: E402
from fields import adaptive, motion  # noqa: E402
from model import Model  # noqa: E402
from scan import gates as scan  # noqa: E402
from spots import fit as spots  # noqa: E402

SHAPES = [job.shape_for(chroma) for job in (adaptive, motion) for chroma in (False, True)] + [
    comb.luma_shape(system, span) if span else comb.chroma_shape(system)
    for system in (composite.NTSC, composite.PAL) for span in ("2d", "past", "3d", None)]


def call(module, function, *arguments):
    getattr(ctypes.CDLL(str(BUILD / module)), function)(*(
        ctypes.c_void_p(each.ctypes.data) if isinstance(each, np.ndarray) else each
        for each in arguments))


def moving(count, height, width, noise):
    """In 8-bit codes: waves, some of them still, under noise that grows along the row."""
    t, y, x = np.ogrid[:count, :height, :width]
    waves = sum(25 * np.sin(0.11 * 1.6**n * ((x - t * (y > height / 2)) * np.cos(2.4 * n) + y *
                                             np.sin(2.4 * n)))
                for n in range(4))
    return 128 + waves + noise(x / width) * np.random.default_rng(1).standard_normal(waves.shape)


def committed(shape):
    (path,) = (ROOT / "common").glob(f"*/*/models/{shape.name}.h")
    found = {name: np.array(body.replace(",", " ").split(), np.float32)
             for name, body in re.findall(r"int\d+_t, \d+> k(\w+) = {{(.*?)}}", path.read_text(),
                                          re.S)}

    def unpaired(weights, outputs, inputs):
        return weights.reshape(-1, outputs, 2).swapaxes(0, 1).reshape(outputs, -1)[:, :inputs]
    inputs, taps = len(shape.features) + shape.pooled, len(shape.taps)
    return Model(shape, (unpaired(found["HiddenWeights"], shape.hidden, inputs),
                         found["HiddenBiases"]),
                 (unpaired(found["LogitWeights"], shape.filters, shape.hidden),
                  found["LogitBiases"]),
                 unpaired(found["Bank"], taps + taps % 2, shape.filters)[:taps].T.astype(float))


@pytest.mark.parametrize("index", range(len(SHAPES)), ids=[shape.name for shape in SHAPES])
def test_a_gated_model(index):
    shape, margin = SHAPES[index], 16
    codes = moving(24, 24 + 2 * margin, 128 + 2 * margin, lambda along: 8 * along**2)
    sources = np.rint(codes.clip(0, 255) if shape.averaged else 64 * (codes - 128)).astype(np.int16)
    got = np.zeros((24, 128), np.int32)
    call("tests/training/libmodels-bridge.so", "gated", index, sources, 160, 56, margin, got)
    want = committed(shape).run(sources[None], (margin, margin))[0]
    want = want.clip(0, 255) if shape.averaged else want
    # Python leaves the last sum unrounded, and pools its outermost rows of cells with themselves.
    assert want.std() > shape.code and np.abs(got - want)[4:-4].max() <= 0.51


def with_tables(layers, path):
    for name, (weights, biases) in tables.read(ROOT / "common" / path).items():
        layers[name].weight.data = torch.tensor(weights, dtype=torch.float32)
        layers[name].bias.data = torch.tensor(biases, dtype=torch.float32)


@pytest.mark.parametrize("seed", range(4))
def test_the_scan_gates(seed):
    patterns, combs = scan.PatternGate(), scan.CombGate()
    with_tables(dict(zip(scan.LAYERS, [*patterns.layers, *combs.layers])), "scan/models/gates.cpp")
    random = np.random.default_rng(seed)
    distances = (2 + np.exp(random.uniform(0, 4, 6) +
                            random.normal(0, 0.4, (8, 6, 6)))).astype(np.float32)
    likelihoods, odds = np.zeros(16, np.float32), np.zeros((4, 8, 6), np.float32)
    call("tests/training/libmodels-bridge.so", "scan", distances, 6, 8, likelihoods, odds)
    given = torch.from_numpy(distances).permute(2, 0, 1)[None]
    # The product's logarithm is good to 0.001. It also clips at either end, after the gate.
    assert np.allclose(odds, combs(given)[0].detach(), atol=0.1) and odds.std() > 0.5
    unclipped = (likelihoods < 1) & (np.log(likelihoods) > -13.9)
    differences = (np.log(likelihoods) - patterns(given)[0].detach().numpy())[unclipped]
    assert len(differences) >= 2 and np.ptp(differences) < 0.1


@pytest.mark.parametrize("kind", ["film", "tape"])
def test_the_spot_detectors(kind):
    detector = spots.Detector()
    with_tables(detector.layers, f"restore/spots/models/{kind}.cpp")
    features = np.random.default_rng(1).normal(0, 600, (spots.FEATURES, 128)).astype(np.int16)
    got = np.zeros((2, 128), np.int16)
    call("tests/training/libmodels-bridge.so", "spot_logits", int(kind == "tape"), features, got)
    want = detector(torch.from_numpy(features.T / np.float32(tables.UNIT))).detach().numpy().T
    assert want.std() > 0.2 and np.abs(got / tables.UNIT - want.clip(-8, 8)).max() < 0.05


@pytest.mark.parametrize("noise", [2.5, 8])
def test_the_noise_reducer(noise):
    height, width = 96, 128
    planes = np.rint(256 * moving(7, height, width, lambda along:
                                  noise).clip(0, 255)).astype(np.uint16)
    got, measured = np.zeros((height, width), np.uint16), np.zeros(1)
    call("tests/training/libmodels-bridge.so", "clean", planes, width, height, got, measured)

    def thrice(array):
        return (ctypes.c_void_p * 3)(*[array.ctypes.data] * 3)
    samples, features = np.zeros((7, height, width), np.int16), np.zeros((28, height // 4,
                                                                          width // 4), np.int16)
    surveys, distances = np.zeros((3, scenes.SURVEYED), np.float32), np.zeros((3, 6), np.int32)
    call("common/training/libclean-bridge.so", "scanline_clean_sources", thrice(planes), width,
         height, 0, 3, 3,
         thrice(samples), thrice(features), surveys, distances)
    model = network.Cleaner()
    with_tables(dict(model.named_children()), "restore/cleaning/models/clean.cpp")
    batch = scenes.Examples(*(torch.from_numpy(each[None]) for each in (
        samples, features, samples[0], distances[0], surveys[0], surveys[0])))
    with torch.no_grad():
        level = model.judge(batch.survey)
        want = model(batch, level)[0].numpy()
    assert measured[0] == pytest.approx(2**level.item(), rel=0.01)
    # The product is in integers of 1/32 of a code.
    change = (network.inner(planes[3] / 256) - want).std()
    assert change > noise / 2 and (network.inner(got / 256) - want).std() < 0.03 * change

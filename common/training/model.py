"""A trained model in integers, and the arithmetic of common/engines/gated/model.h on it."""

from dataclasses import dataclass

import numpy as np

from shape import Shape, gate_inputs, term_planes

INPUT_STEPS = 16  # To an octave; and to one of a hidden unit's activation.
WEIGHT_STEPS = 32
SUM_STEPS = INPUT_STEPS * WEIGHT_STEPS
Layer = tuple[np.ndarray, np.ndarray]  # Weights [output, input], and biases.


def saturated(values: np.ndarray) -> np.ndarray:
    return values.clip(-32768, 32767)


def through(layer: Layer, inputs: np.ndarray) -> np.ndarray:
    weights, sums = layer
    for i in range(0, weights.shape[1], 2):
        sums = saturated(sums + saturated(inputs[:, i:i + 2] @ weights[:, i:i + 2].T))
    return sums


def rounded_product(first: np.ndarray, second: np.ndarray | int) -> np.ndarray:
    return (first * second + 16384) >> 15


@dataclass
class Model:
    shape: Shape
    hidden: Layer
    logits: Layer
    bank: np.ndarray  # [filter, tap], in 1/16384; if averaged, running sums in 1/64.

    def weights(self, inputs: np.ndarray) -> np.ndarray:
        """[cell, input] to [cell, tap], as the kernel rounds them."""
        hidden = (through(self.hidden, inputs.astype(np.float32)) // WEIGHT_STEPS).clip(0, 255)
        logits = through(self.logits, hidden).astype(np.int32)
        powers = 4 * np.maximum(8191 - (logits.max(1, keepdims=True) - logits), 0)
        for _ in range(4):
            powers = rounded_product(powers, powers)
        powers &= ~15
        shares = rounded_product(powers, (2**29 / powers.sum(1, keepdims=True) + 0.5).astype(int))
        if not self.shape.averaged:
            return (np.floor(shares @ self.bank / 2**14 + 0.5) / 2**14).astype(np.float32)
        sums = np.floor(np.minimum(rounded_product(shares, 512), 255) @ self.bank / 256 + 0.5) / 64
        sums[:, -1] = 1
        return np.diff(sums, prepend=0).astype(np.float32)

    def run(self, sources: np.ndarray, margin: tuple[int, int]) -> np.ndarray:
        """[scene, source, y, x] to [scene, y, x], less the margins."""
        inputs = gate_inputs(self.shape, sources, margin)
        weights = self.weights(inputs.reshape(-1, inputs.shape[3])).T.reshape(-1, *inputs.shape[:3])
        scenes, rows, _ = inputs.shape[:3]
        result = np.float32(0)
        for tap, weight in zip(self.shape.taps, weights):
            term = term_planes(self.shape, tap, sources, margin).reshape(scenes, rows, 4, -1)
            result = result + term * weight.repeat(self.shape.cell[1], 2)[:, :, None]
        return result.reshape(scenes, 4 * rows, -1)


def round_layer(layer: Layer, inputs: np.ndarray) -> Layer:
    """Rounds one input's weights at a time, and lets those that remain make up for the error."""
    weights = layer[0].astype(np.float64) * WEIGHT_STEPS
    centre = inputs.mean(0)
    wanted = weights @ centre + layer[1] * WEIGHT_STEPS
    spread = np.cov(inputs.T) + 0.01 * np.eye(len(centre))
    upper = np.linalg.cholesky(np.linalg.inv(spread)).T
    for i in range(len(centre)):
        error = weights[:, i] - weights[:, i].round().clip(-127, 127)
        weights[:, i:] -= np.outer(error / upper[i, i], upper[i, i:])
    weights = weights.round()
    biases = saturated((INPUT_STEPS * (wanted - weights @ centre)).round())
    return weights.astype(np.float32), biases.astype(np.float32)


def in_integers(shape: Shape, hidden: Layer, logits: Layer, bank: np.ndarray,
                inputs: np.ndarray) -> Model:
    """`inputs` are typical cells, in octaves."""
    logits = logits[0] - logits[0].mean(0), logits[1] - logits[1].mean()
    active = np.maximum(inputs @ hidden[0].T + hidden[1], 0)
    # A hidden unit's scale is free. Take the one that shares the rounding between the two layers,
    # as far as its byte and its 16-bit running sum allow.
    partial = np.abs((inputs[::8, None] * hidden[0]).cumsum(2) + hidden[1][:, None]).max((0, 2))
    # A dead unit has no weights at all.
    into, onward = np.abs(hidden[0]).max(1) + 1e-12, np.abs(logits[0]).max(0) + 1e-12
    scale = np.min([np.sqrt(2 * onward / into),
                    15.9 / (np.quantile(active, 0.9995, 0) + 1e-3), 2.2 / into,
                    60 / np.maximum(partial, np.abs(hidden[1]))], 0)
    first = round_layer((hidden[0] * scale[:, None], hidden[1] * scale), inputs)
    first = first[0], saturated(first[1] + WEIGHT_STEPS // 2)
    second = round_layer((logits[0] / scale, logits[1]), active * scale)
    fixed = (bank.cumsum(1) * 64 if shape.averaged else bank * 2**14).round().astype(float)
    assert np.abs(fixed).max() < (120 if shape.averaged else 32700), "a tap is too large"
    return Model(shape, first, second, fixed)

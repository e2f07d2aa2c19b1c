"""The jobs of train.py for this folder."""

from pathlib import Path

import export
from bridge import Bridge
from detail import colour, doubler, meter, tapes, unblur
from fit import Fit
from media import Media
from pools import seed

RESTORE = Path(__file__).resolve().parents[2] / "restore"
TAKES, STEPS = 940, 16000


def double(media: Media, effort: float, build: Path) -> None:
    shape = doubler.shape_for()
    seed(shape.name)
    data = doubler.gather(shape, media, int(doubler.SCENES * effort))
    fit = doubler.SplitFit(shape, data, 0.3, Bridge(build, "errors"))
    export.write(fit.best_of(1, int(doubler.STEPS * effort)), RESTORE / "scaling/models")


def read_loss(media: Media, takes: list[tapes.Take], effort: float, build: Path) -> None:
    seed("loss")
    bridge = Bridge(build, "detail-bridge")
    sets = [meter.quick_readings(media, int(meter.SCENES * effort), bridge),
            meter.readings(takes, bridge)]
    meter.write(meter.fit(sets, int(meter.STEPS * effort)), RESTORE / "peaking/models")


def mend(takes: list[tapes.Take], effort: float, build: Path) -> None:
    bridge, errors = Bridge(build, "detail-bridge"), Bridge(build, "errors")
    for folder, shape, gather, steps in (
            ("colour", colour.shape_for(), colour.gather, STEPS),
            ("peaking", unblur.shape_for(False), unblur.gather, STEPS),
            ("peaking", unblur.shape_for(True), unblur.gather, STEPS // 4)):
        seed(shape.name)
        fit = Fit(shape, gather(shape, takes, bridge), 0.5, errors)
        export.write(fit.best_of(1, int(steps * effort)), RESTORE / folder / "models")


def detail(media: Media, effort: float, build: Path) -> None:
    """Colour and luma. Their scenes go through the plugin, as it is built."""
    takes = tapes.takes(media, int(TAKES * effort), build)
    read_loss(media, takes, effort, build)
    mend(takes, effort, build)

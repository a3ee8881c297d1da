"""Follows one partial through time, as a complex amplitude about once a period."""

import cmath
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tensiometer.analysis.arrays import frames, total
from tensiometer.analysis.measuring.excerpt import Excerpt
from tensiometer.analysis.measuring.lines import SURE, Line
from tensiometer.analysis.results import Complexes, Floats

# At one hop per period, frames of four hops put the neighboring partials on the window's nulls.
HOPS_PER_FRAME = 4
# Frames overlap, so this many of them hold one independent sample of the noise.
OVERLAP = 2.67
MOST_FRAMES = 80
FEWEST_FRAMES = 4
QUIET_FRAMES = 24
# Just outside the window's main lobe, in bins.
BESIDE_BINS = 2.1
_SMOOTH = np.array([1, 2, 3, 2, 1]) / 9


@dataclass(frozen=True)
class Track:
    """A partial frame by frame. Its phase turns at its offset from `center_hz`."""

    center_hz: float
    hop_s: float
    times_s: Floats
    """From the onset to the middle of each frame."""
    values: Complexes
    power: Floats
    usual_beside: float
    """Power half a harmonic to either side, where there is no line."""
    late_beside: float
    """Its mean over the later half."""
    click: Floats
    """What each frame has beyond that, while it fades. A later noise is no excuse for a poor fit."""
    noise: float
    """Power per frame in the background, or 0 if there is none."""
    just_before: list[complex]
    """The frames that end at the onset."""


def follow(excerpt: Excerpt, line: Line, spacing_hz: float, skip_s: float) -> Track | None:
    """Track `line`, whose neighbors are `spacing_hz` away, from `skip_s` on. None if too little is left."""
    background = excerpt.background
    level = background.history.level_for(line.frequency_hz + spacing_hz)
    # Near the top of a level, the nearest neighbor is the line's own mirror image.
    spacing_hz = min(spacing_hz, max(level.rate - 2 * line.frequency_hz, 0.1 * spacing_hz))
    span_s = excerpt.span_s - skip_s
    # A clear line that hardly fell in its window may last any time. Any other is followed into the noise.
    if line.decay_per_s * line.window_s > 0.35 or line.snr < 4 * SURE:
        span_s = min(span_s, max(2.5 * line.life_s, 30 / spacing_hz))
    period = level.rate / spacing_hz * max(round(span_s * spacing_hz / MOST_FRAMES), 1)
    hop, length = max(round(period), 1), round(HOPS_PER_FRAME * period)
    start, skip = round(excerpt.onset_s * level.rate), round(skip_s * level.rate)
    if span_s * level.rate < length + (FEWEST_FRAMES - 1) * hop:
        return None
    lead = length + 2 * hop if (start - length - 2 * hop) / level.rate >= excerpt.earliest_s else 0
    sound = background.read(level, start - lead, start + skip + int(span_s * level.rate))
    after = frames(sound[lead + skip :], length, hop)
    count = len(after)
    if count < FEWEST_FRAMES:
        return None

    turn = -2j * math.pi * line.frequency_hz / level.rate
    samples, windows = _windows(length)
    kernel = (windows * np.exp(samples * turn)).view(float)
    quiet = frames(background.before(level, length + 2 * hop * QUIET_FRAMES), length, 2 * hop)
    heard = np.concatenate([after, quiet, frames(sound[:lead], length, hop)]).dot(kernel).view(complex)
    size, noise = np.abs(heard), 0.0
    if len(quiet) >= 3:
        noise = sorted(size[count : count + len(quiet), 0].tolist())[len(quiet) // 2] ** 2 / math.log(2)
    before = heard[count + len(quiet) :, 0].tolist()
    offsets = np.arange(skip, skip + count * hop, hop, dtype=float)
    beside = smooth(size[:count, 1] * size[:count, 2])
    usual, late = sorted(beside.tolist())[count // 3], beside[count // 2 :]
    return Track(
        center_hz=line.frequency_hz,
        hop_s=hop / level.rate,
        times_s=(offsets + length / 2) / level.rate,
        values=heard[:count, 0] * np.exp(offsets * turn),
        power=np.square(size[:count, 0]),
        usual_beside=usual,
        late_beside=total(late) / len(late),
        click=np.maximum(np.minimum.accumulate(beside) - 2 * usual, 0.0),
        noise=noise,
        just_before=[value * cmath.exp(turn * (index * hop - lead)) for index, value in enumerate(before)],
    )


@lru_cache(maxsize=64)
def _windows(length: int) -> tuple[Complexes, Complexes]:
    """A column of sample times, and three of a Hann window: as it is, and tuned to either side."""
    samples = np.arange(0.5, length)[:, None]
    window = np.sin(samples * (np.pi / length)) ** 2 * (4 / length)
    side = np.exp(samples * (2j * np.pi * BESIDE_BINS / length))
    return samples.astype(complex), window * np.concatenate([np.ones_like(side), side, side.conj()], axis=1)


def smooth(power: Floats) -> Floats:
    """The mean over five frames or so, mirrored at the ends."""
    return np.correlate(np.concatenate((power[1::-1], power, power[:-3:-1])), _SMOOTH)

"""Simulated things that ring when struck: a belt span, its neighbors, and steel."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fitting.dice import RATE, Dice, times
from tensiometer.analysis.results import Floats

LONGEST_S = 4.0
# The modes of bodies whose row of modes is regular, and so might pass for a series.
SHAPES = (
    (1, 2.756, 5.404, 8.933, 13.34),  # a free bar
    (1, 6.267, 17.55),  # a bracket
    (1, 1.594, 2.136, 2.296, 2.653, 2.918, 3.156, 3.501),  # a skin
    (1, 2.081, 3.414, 3.893, 4.995, 5.954),  # a clamped disk
    (1, 2.828, 5.423, 8.771),  # a ring or a pipe's wall
)


@dataclass(frozen=True)
class Span:
    """A clamped beam under tension. That is not the law that the meter fits, on purpose."""

    frequency_hz: float
    slenderness: float
    """L sqrt(T / EI)."""
    q: float
    decay_growth: float
    """Partial n decays n to this power times as fast as the first."""
    friction: float
    """The share of a full tap's amplitude that dry friction takes in one time constant."""
    glide: float
    """How sharp a full tap starts."""
    slope: float
    """Partial n is heard n to this power times as loud: it depends on pluck or strike, and on the pickup."""
    place: float
    ear: float | None
    """Where along the span the microphone is, if it is close enough for that to matter."""
    doubling: float
    """The line at twice the pitch that the swing of the tension makes."""
    roughness_db: float = 3.0
    """How unevenly its mounts and the room pass the partials on."""
    scatter: float = 0.0
    """How far its mounts pull each overtone from its place."""

    @classmethod
    def draw(cls, dice: Dice, frequency_hz: float) -> "Span":
        return cls(
            frequency_hz,
            slenderness=dice.by_ratio(17, 250),
            q=dice.by_ratio(19, 100) if dice.chance(0.85) else dice.by_ratio(13, 320),
            decay_growth=dice.evenly(0.4, 1.3),
            friction=dice.by_ratio(0.005, 0.12) * dice.chance(0.6),
            glide=dice.evenly(0, 0.05) if dice.chance(0.6) else dice.by_ratio(0.001, 0.03),
            slope=dice.evenly(-2.2, 0.2),
            place=dice.evenly(0.15, 0.5) if dice.chance(0.7) else dice.evenly(0.44, 0.5),
            ear=dice.evenly(0.25, 0.5) if dice.chance(0.3) else None,
            doubling=dice.evenly(0, 0.9) * dice.chance(0.15),
        )

    @classmethod
    def wire(cls, dice: Dice, frequency_hz: float) -> "Span":
        """A cord, a string, a rubber band or a steel belt: limp, and slow to decay."""
        limp = replace(
            cls.draw(dice, frequency_hz), slenderness=dice.by_ratio(90, 900), friction=0, doubling=0, ear=None
        )
        return replace(
            limp,
            q=math.pi * frequency_hz * dice.by_ratio(0.1, 3),
            decay_growth=dice.evenly(0.2, 1),
            glide=dice.by_ratio(0.0003, 0.06),
            slope=dice.evenly(-2, -0.1),
            place=dice.evenly(0.08, 0.4),
            roughness_db=dice.evenly(3, 14),
            scatter=dice.by_ratio(0.001, 0.025),
        )

    @property
    def decay_s(self) -> float:
        return self.q / (math.pi * self.frequency_hz)

    def ring(self, dice: Dice, force: float, *, partials: int = 8, swells: bool = False) -> Floats:
        """One tap. A span that `swells` is not tapped itself, but takes up a neighbor's ring."""
        t = times(min(9 * self.decay_s, LONGEST_S))
        rub = self.friction / force
        envelope = np.maximum((1 + rub) * np.exp(-t / self.decay_s) - rub, 0)
        clock = np.cumsum(np.sqrt(1 + 2 * self.glide * (force * envelope) ** 2)) / RATE
        unevenly = self.roughness_db / 2
        envelope = envelope.astype(np.float32)
        place = self.place + dice.evenly(-0.06, 0.06)
        sound = self.doubling * force * envelope**2 * _sine(2 * self.frequency_hz * clock, dice)
        for n in range(1, partials + 1):
            hz = self.frequency_hz * n * self._stretch(n) / self._stretch(1)
            if self.scatter and n > 1:
                hz *= 1 + dice.evenly(-1, 1) * self.scatter / math.sqrt(n)
            size = n**self.slope * _shape(n, place) * (_shape(n, self.ear) if self.ear else 1)
            if hz < 0.45 * RATE:
                size *= dice.decibels(-self.roughness_db, self.roughness_db / 2)
                sound += (
                    size
                    * envelope ** (n**self.decay_growth * dice.decibels(-unevenly, unevenly) ** (n > 1))
                    * _sine(hz * clock, dice)
                )
        return np.asarray(force * sound * (-np.expm1(-t / (0.5 * self.decay_s)) if swells else 1))

    def beside(self, dice: Dice, ratio: float) -> "Span":
        """Another mode of this belt, or a belt like it."""
        return replace(self, frequency_hz=ratio * self.frequency_hz, q=self.q * dice.by_ratio(0.6, 1.4))

    def _stretch(self, n: int) -> float:
        return 1 + 2 / self.slenderness + (4 + (n * math.pi) ** 2 / 2) / self.slenderness**2


def _shape(n: int, place: float) -> float:
    return math.sin(n * math.pi * place) / math.sin(math.pi * place)


def _sine(cycles: Floats, dice: Dice) -> Floats:
    return np.sin((2 * np.pi * ((cycles + dice.evenly(0, 1)) % 1)).astype(np.float32))


@dataclass(frozen=True)
class Steel:
    """Modes that neither glide nor form a series, each as its frequency, Q and amplitude."""

    modes: tuple[tuple[float, float, float], ...]

    @classmethod
    def guard(cls, dice: Dice) -> "Steel":
        loudest = dice.evenly(0.4, 0.9)
        return cls(
            tuple(
                (dice.by_ratio(100, 2800), dice.by_ratio(25, 250), loudest * dice.evenly(0.05, 1))
                for _ in range(dice.whole(3, 9))
            )
        )

    @classmethod
    def thump(cls, dice: Dice) -> "Steel":
        count, most_q = dice.whole(1, 2), dice.pick((10, 10, 18))
        return cls(
            tuple(
                (dice.by_ratio(50, 700), dice.by_ratio(3, most_q), dice.by_ratio(0.2, 3.5))
                for _ in range(count)
            )
        )

    @classmethod
    def below(cls, dice: Dice, span_hz: float, span_q: float) -> "Steel":
        """A dull mode of the frame a whole ratio below a span, which mimics a fundamental."""
        hz = span_hz / dice.pick((2, 2, 3)) * dice.evenly(0.985, 1.015)
        return cls(((hz, span_q * dice.by_ratio(0.15, 0.45), dice.by_ratio(0.2, 1.5)),))

    @classmethod
    def anything(cls, dice: Dice) -> "Steel":
        """A door, a plate, a bar or a pipe."""
        lowest_hz, q = dice.by_ratio(45, 900), dice.by_ratio(6, 500)
        if dice.chance(0.25):
            ratios = [ratio * dice.evenly(0.98, 1.02) for ratio in dice.pick(SHAPES)]
        else:
            reach = dice.by_ratio(3, 16)
            ratios = [1, *(dice.by_ratio(1.1, reach) for _ in range(dice.whole(1, 14)))]
        return cls(
            tuple((lowest_hz * ratio, q * dice.by_ratio(0.5, 2), dice.by_ratio(0.25, 1)) for ratio in ratios)
        )

    def ring(self, dice: Dice, force: float = 1.0) -> Floats:
        decays_s = [q / (math.pi * hz) for hz, q, _ in self.modes]
        sound = np.zeros_like(times(min(8 * max(decays_s), LONGEST_S)))
        for (hz, _, size), decay_s in zip(self.modes, decays_s, strict=True):
            t = times(min(8 * decay_s, LONGEST_S))
            if hz < 0.45 * RATE:
                sound[: len(t)] += size * dice.decibels(-3, 1) * np.exp(-t / decay_s) * _sine(hz * t, dice)
        return force * sound


def click(dice: Dice, decay_s: float, top_hz: float) -> Floats:
    """The blow itself, with a peak near 1."""
    t = times(8 * decay_s)
    width = max(round(RATE / top_hz / 2), 1)
    noise = np.convolve(dice.normal(len(t) + width - 1), np.full(width, width**-0.5), "valid")
    return np.asarray(noise * np.exp(-t / decay_s) / 3)


def together(*sounds: Floats) -> Floats:
    """The sum of sounds that start at once."""
    total = np.zeros(max(map(len, sounds)))
    for sound in sounds:
        total[: len(sound)] += sound
    return total

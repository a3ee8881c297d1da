"""Simulated taps of known frequency, one tap a case, drawn at random over wide ranges."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from tensiometer.analysis.results import Floats
from tensiometer.analysis.simulate import Pluck, simulate_taps

RATE = 48000
Case = tuple[Floats, float]


class Cases:
    """Each method makes one recording and gives its true frequency."""

    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng(seed)

    def _between(self, low: float, high: float) -> float:
        return float(np.exp(self._random.uniform(np.log(low), np.log(high))))

    def _pluck(self, low_hz: float, high_hz: float) -> Pluck:
        place = self._random.uniform(0.12, 0.5)
        partials = np.abs(np.sin(np.arange(1, 6) * np.pi * place)) / np.arange(1, 6)
        return Pluck(
            self._between(low_hz, high_hz),
            q=self._between(25, 100),
            partials=tuple(partials / partials[0]),
            stiffness=self._random.uniform(0, 0.003),
            glide=self._random.uniform(0, 0.045),
            thump=self._random.uniform(0, 2),
            thump_hz=self._between(100, 600),
            level=0.1,
        )

    def _record(self, pluck: Pluck, **options: Any) -> Case:
        settings: dict[str, Any] = {
            "first_s": 1.0,
            "interval_s": max(1.0, 60 / pluck.frequency_hz),
            **options,
        }
        seed = int(self._random.integers(2**31))
        return simulate_taps([pluck], RATE, seed=seed, **settings), pluck.frequency_hz

    def plain(self) -> Case:
        return self._record(self._pluck(10, 600))

    def high(self) -> Case:
        return self._record(replace(self._pluck(600, 5000), q=self._between(50, 200)))

    def noisy(self) -> Case:
        return self._record(self._pluck(20, 600), noise=0.1)

    def low_cut(self) -> Case:
        return self._record(self._pluck(20, 70), low_cut_hz=150.0, noise=1e-4)

    def on_hum(self) -> Case:
        hum_hz = float(self._random.choice([50, 60]))
        pitch_hz = hum_hz * float(self._random.choice([1, 2]))
        return self._record(
            self._pluck(0.98 * pitch_hz, 1.02 * pitch_hz), hum=self._between(0.01, 0.1), hum_hz=hum_hz
        )

    def clipped(self) -> Case:
        sound, truth_hz = self._record(self._pluck(20, 600), noise=1e-4)
        return np.clip(sound * self._between(15, 80), -1, 1), truth_hz

    def beating(self) -> Case:
        ratio = 1 + float(self._random.choice([-1, 1])) * self._between(0.02, 0.15)
        return self._record(
            replace(self._pluck(20, 600), other_span=self._between(0.2, 0.7), other_span_ratio=ratio)
        )

    def damped(self) -> Case:
        return self._record(replace(self._pluck(15, 300), q=self._between(13, 18)))

    def single_mode(self) -> Case:
        return self._record(replace(self._pluck(10, 600), partials=(1.0,), thump=0.0))

    def starts_on_tap(self) -> Case:
        return self._record(self._pluck(10, 600), first_s=0.0)

    def slow(self) -> Case:
        pluck = replace(self._pluck(20, 600), q=self._between(100, 250))
        return self._record(pluck, interval_s=4.0)

    def no_click(self) -> Case:
        return self._record(replace(self._pluck(20, 200), click=0.0, thump=0.0), noise=0.1)

    def kinds(self) -> dict[str, Callable[[], Case]]:
        return {
            "10 to 600 Hz": self.plain,
            "600 to 5000 Hz": self.high,
            "Hiss louder than the ring": self.noisy,
            "20 to 70 Hz, cut below 150 Hz": self.low_cut,
            "On the pitch of mains hum": self.on_hum,
            "Clipped": self.clipped,
            "Other span beating": self.beating,
            "Q of 13 to 18": self.damped,
            "Single mode": self.single_mode,
            "Clip starts on the tap": self.starts_on_tap,
            "Q of 100 to 250": self.slow,
            "No click, under hiss": self.no_click,
        }

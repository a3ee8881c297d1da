"""Sounds with no span in them give no number, and the right cause."""

import numpy as np
import pytest

from tensiometer.analysis import Refusal, Tap
from tensiometer.analysis.simulate import Pluck, simulate_taps, simulate_tone
from tests.analysis.helpers import RATE, hiss, listen, times

T = times(4.0)
AFTER = np.maximum(T - 1, 0)
ON = T >= 1


def harmonic(pitch_hz, envelope):
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(pitch_hz, T.shape)) / RATE
    return hiss(4.0) + 0.1 * envelope * sum(np.sin(n * phase + n * n) / n for n in range(1, 7))


def knock(*modes):
    rings = sum(np.exp(-np.pi * hz * AFTER / q) * np.sin(2 * np.pi * hz * AFTER) for hz, q in modes)
    return hiss(4.0) + 0.1 * rings


def syllables():
    beat = T % 0.3 / 0.3
    return harmonic(150 * (1 + 0.12 * np.sin(5 * T) - 0.08 * beat), ON * np.sin(np.pi * beat**0.6) ** 2)


IMPOSTORS = {
    "hum": simulate_taps([], RATE, duration_s=4, hum=0.1),
    "a machine switched on": harmonic(98.0, ON),
    "a machine switched on and off": harmonic(98.0, ON & (T < 1.4)),
    "a beep": hiss(4.0) + 0.2 * np.sin(2 * np.pi * 880 * T) * (ON & (T < 1.2)),
    "a motor running up": harmonic(120 * (1 - 0.7 * np.exp(-AFTER / 0.5)), ON),
    "a motor running down": harmonic(140 * np.exp(-AFTER / 2), np.exp(-AFTER / 0.6)),
    "a passing vehicle": harmonic(85 * (1 - 0.06 * np.tanh((T - 2) / 0.4)), 1 / (1 + ((T - 2) / 0.4) ** 2)),
    "a sweep": hiss(4.0) + 0.2 * np.sin(2 * np.pi * 20 * np.exp(T)),
    "syllables": syllables(),
    "a clap in a hall": hiss(4.0) + hiss(4.0, 0.3, seed=1) * ON * np.exp(-AFTER / 0.3),
    "a door": knock((110, 14), (163, 18), (251, 22), (372, 16), (590, 25)),
    "a knock with one leading mode": knock((140, 30), (327, 24)),
    "a struck plate": knock((210, 200), (337, 300), (563, 400), (771, 500)),
    "a struck bar": knock((355, 300), (978, 300), (1918, 300), (3170, 300)),
    "a click over hum": simulate_taps([Pluck(80.0, partials=(), click=4)] * 3, RATE, hum=0.05),
}


@pytest.mark.parametrize("sound", IMPOSTORS.values(), ids=IMPOSTORS)
def test_no_tap_is_read_from(sound):
    assert not [result for result in listen(sound)[0] if isinstance(result, Tap)]


CAUSES = {
    "digital silence": (np.zeros(RATE), Refusal.TOO_QUIET),
    "faint hiss": (hiss(3.0, 1e-4), Refusal.TOO_QUIET),
    "a tap lost in faint hiss": (
        simulate_taps([Pluck(80.0, level=2e-5)], RATE, noise=3e-4),
        Refusal.TOO_QUIET,
    ),
    "loud hiss": (hiss(3.0, 0.1), Refusal.STEADY_NOISE),
    "hum": (IMPOSTORS["hum"], Refusal.STEADY_NOISE),
    "a machine switched on": (IMPOSTORS["a machine switched on"], Refusal.STEADY_NOISE),
    "a tone to the very end": (simulate_tone(500.0, 3.0, RATE), Refusal.STEADY_NOISE),
    "overloaded hiss": (np.clip(hiss(3.0, 3.0), -1, 1), Refusal.TOO_LOUD),
    "a tap clipped throughout": (
        np.clip(simulate_taps([40.0], RATE, noise=1e-6) * 3000, -1, 1),
        Refusal.TOO_LOUD,
    ),
    "a thud": (simulate_taps([Pluck(90.0, q=4)], RATE), Refusal.DIED_TOO_FAST),
    "a dull thud": (simulate_taps([Pluck(60.0, q=8, partials=(1.0,))], RATE), Refusal.DIED_TOO_FAST),
    "a bare click": (simulate_taps([Pluck(90.0, partials=())], RATE), Refusal.DIED_TOO_FAST),
    "syllables": (IMPOSTORS["syllables"], Refusal.NOT_A_SPAN),
    "a recording that ends on the tap": (simulate_taps([30.0], RATE, duration_s=0.62), Refusal.CUT_SHORT),
}


@pytest.mark.parametrize(("sound", "cause"), CAUSES.values(), ids=CAUSES)
def test_the_cause_is_named(sound, cause):
    found, analyzer = listen(sound)
    assert not [result for result in found if isinstance(result, Tap)]
    assert analyzer.why_nothing() is cause


@pytest.mark.parametrize("refusal", Refusal)
def test_every_refusal_has_a_cause_and_a_cure(refusal):
    assert refusal.message.startswith(refusal.cause)
    assert refusal.cure.endswith(".") and refusal.message.endswith(refusal.cure)


def string(pitch_hz, amplitudes, decays_per_s):
    """A note that starts on the first sample."""
    partials = enumerate(zip(amplitudes, decays_per_s, strict=True), 1)
    return sum(
        size * np.exp(-decay * T) * np.sin(2 * np.pi * n * pitch_hz * T + n) for n, (size, decay) in partials
    )


@pytest.mark.parametrize(
    ("pitch_hz", "sound"),
    [
        (
            147,
            string(147, (0.05, 0.2, 0.2, 0.15, 0.05, 0.03, 0, 0.02, 0, 0, 0, 0.02), (0, 0, 0, 2, *[5] * 8)),
        ),
        (
            830,
            string(830, (0.4, 0.2, 0.1), (6, 15, 15)) * (1 + 0.6 * np.cos(25 * T))
            + string(86, (0.002, 0.004, 0.002), (0.5,) * 3),
        ),
    ],
    ids=["an overtone outlives steady partials", "a faint note rings in sympathy"],
)
def test_what_is_left_of_a_refused_note_is_not_read(pitch_hz, sound):
    taps = [result for result in listen(sound + hiss(4.0, 1e-5))[0] if isinstance(result, Tap)]
    assert [tap.frequency_hz for tap in taps] == pytest.approx([pitch_hz] * len(taps), rel=0.02)

"""A belt among what a site adds: steel, other modes, other microphones, and the system's own processing."""

import numpy as np
import pytest
from pytest import approx

from tensiometer.analysis import Analyzer, Processing, Refusal, Tap
from tensiometer.analysis.simulate import Pluck, simulate_taps
from tests.analysis.helpers import RATE, hiss, listen, reading, taps_in, times


def three(pluck, **options):
    return simulate_taps([pluck] * 3, RATE, first_s=1.0, **options)


def steel(random, count, loudest):
    """Modes that neither glide nor form a series, struck with each of three taps."""
    modes = zip(
        np.geomspace(150, 2500, 999)[random.integers(999, size=count)],
        random.uniform(30, 200, count),
        strict=True,
    )
    plucks = [
        Pluck(hz, q, (1.0,), glide=0, click=0, level=loudest * random.uniform(0.2, 1)) for hz, q in modes
    ]
    return sum(three(pluck, noise=0, seed=seed) for seed, pluck in enumerate(plucks))


def test_a_guard_that_rings_with_the_belt_is_never_the_reading():
    random, found = np.random.default_rng(0), []
    for hz in np.geomspace(30, 380, 16):
        sound = three(Pluck(hz, q=45, partials=(1, 0.4, 0.2)), noise=0.01) + steel(random, 6, 0.09)
        found.append((reading(sound).frequency_hz or 0) / hz)
    assert all(ratio in (0, approx(1, rel=0.015)) for ratio in found)
    assert np.count_nonzero(found) >= 0.76 * len(found)


def test_the_guard_alone_gives_no_number():
    random = np.random.default_rng(1)
    assert not any(reading(steel(random, 6, 0.15) + hiss(5.5, 0.005)).frequency_hz for _ in range(12))


@pytest.mark.parametrize("ratio", [1.08, 1.25, 1.5])
@pytest.mark.parametrize("frequency_hz", [38.0, 170.0])
def test_a_wide_belts_twist_lies_above_its_fundamental(frequency_hz, ratio):
    sound = three(Pluck(frequency_hz, other_span=0.85, other_span_ratio=ratio), noise=0.01)
    assert reading(sound).frequency_hz == approx(frequency_hz, rel=0.01)


def test_channels_that_hear_two_spans_give_both_and_no_number():
    result = reading(np.c_[three(72.0), three(113.0, seed=1)])
    assert (result.frequency_hz, result.refusal) == (None, Refusal.CHANNELS_DISAGREE)
    assert result.candidates_hz == approx((72, 113), rel=0.005)


def test_a_knock_near_full_scale_is_neither_too_quiet_nor_steady_noise():
    _, analyzer = listen(three(Pluck(90.0, q=3, level=0.3), noise=1e-4))
    assert analyzer.why_nothing() is Refusal.DIED_TOO_FAST


def after_each_tap(during, otherwise):
    """A gain that holds `during` for 0.8 s from each of the three taps."""
    since_s = times(5.5) - 1.0
    return np.where((since_s >= 0) & (since_s % 1.5 < 0.8), during, otherwise)


@pytest.mark.parametrize(
    ("gain", "seen"),
    [
        (1.0, ()),
        (after_each_tap(0.4, 1.0), (Processing.AUTOMATIC_GAIN,)),
        (after_each_tap(1.0, 0.5), (Processing.SUPPRESSION,)),
        (after_each_tap(1.0, 0.8), (Processing.SUPPRESSION,)),
        (after_each_tap(1.0, 0.01), (Processing.GATE,)),
    ],
    ids=["none", "automatic gain", "suppression", "suppression of 2 dB", "gate"],
)
def test_processing_is_named_by_what_it_does_to_the_hiss(gain, seen):
    assert listen(gain * three(90.0, noise=0.005))[1].processing == seen


@pytest.mark.parametrize("reverberation_s", [0.6, 1.5, 2.5])
@pytest.mark.parametrize("echo", [0.006, 0.02, 0.1])
def test_the_echo_of_the_click_is_not_taken_for_processing(reverberation_s, echo):
    since_s = times(5.5) - 1.0
    tail = (since_s >= 0) * 1e-3 ** (since_s % 1.5 / reverberation_s) * hiss(5.5, echo, seed=7)
    found, analyzer = listen(three(90.0, noise=0.005) + tail)
    assert sum(isinstance(each, Tap) for each in found) == 3 and analyzer.processing == ()


def test_clipping_is_not_taken_for_automatic_gain():
    found, analyzer = listen(np.clip(40 * three(90.0, noise=0.001), -1, 1))
    assert sum(isinstance(each, Tap) for each in found) == 3 and analyzer.processing == ()


def glimpses(sound):
    analyzer, seen, found = Analyzer(RATE), {}, []
    for start in range(0, len(sound), 160):
        found += analyzer.feed(sound[start : start + 160])
        if tap := analyzer.glimpse():
            seen.setdefault(tap, (start + 160) / RATE)
    return seen, found + analyzer.finish()


@pytest.mark.parametrize("frequency_hz", [30.0, 79.0, 300.0])
def test_a_clear_tap_is_glimpsed_in_half_the_time_and_read_as_without(frequency_hz):
    sound = simulate_taps([frequency_hz], RATE, interval_s=2.0)
    seen, found = glimpses(sound)
    ((tap, shown_s),) = seen.items()
    assert tap.frequency_hz == approx(frequency_hz, rel=0.015)
    assert shown_s - 0.5 < max(0.3, 20 / frequency_hz)
    assert found == listen(sound)[0]


def test_a_knock_is_not_glimpsed():
    assert not glimpses(steel(np.random.default_rng(2), 6, 0.15) + hiss(5.5, 0.005))[0]


@pytest.mark.parametrize("silence_s", [0.13, 0.5, 0.77, 1.31, 2.2])
@pytest.mark.parametrize("hum_hz", [50, 60])
def test_hum_that_starts_when_a_microphone_wakes_is_no_tap(hum_hz, silence_s):
    for seed in range(4):
        sound = simulate_taps([88.0], RATE, first_s=1.0 - 0.2 * seed, hum=0.003, hum_hz=hum_hz, seed=seed)
        taps = taps_in(np.r_[np.zeros(round(silence_s * RATE)), sound])
        assert [tap.frequency_hz for tap in taps] == approx([88.0], rel=0.005)

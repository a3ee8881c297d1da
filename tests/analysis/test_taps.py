"""Simulated taps of known frequency, in each of the conditions that fool a plain FFT."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tensiometer.analysis import Refusal, Rejection
from tensiometer.analysis.simulate import Pluck, ring, simulate_taps
from tests.analysis.helpers import RATE, hiss, listen, reading, taps_in, times


def one(pluck, rate=RATE, **options):
    frequency_hz = getattr(pluck, "frequency_hz", pluck)
    return simulate_taps([pluck], rate, interval_s=max(1.0, 45 / frequency_hz), **options)


@pytest.mark.parametrize("frequency_hz", [10, 14.2, 23, 47, 78.9, 163, 440, 1230, 2700, 5000])
def test_reads_the_whole_range(frequency_hz):
    (tap,) = taps_in(one(Pluck(frequency_hz, q=55 + frequency_hz / 25), 48000), 48000)
    assert tap.frequency_hz == approx(frequency_hz, rel=0.003)
    assert abs(tap.frequency_hz - frequency_hz) <= tap.uncertainty_hz < 0.01 * frequency_hz
    assert tap.time_s == approx(0.5, abs=0.005)
    assert not (tap.from_harmonics or tap.clipped)


@pytest.mark.parametrize("rate", [3000, 3211, 8000, 11025, 22050, 32000, 44100, 96000, 192000, 384000])
def test_any_sample_rate(rate):
    assert reading(one(131.0, rate), rate).frequency_hz == approx(131.0, rel=0.002)


@pytest.mark.parametrize("q", [25, 55, 150, 300])
def test_reports_the_settled_pitch_not_the_sharp_start(q):
    assert reading(one(Pluck(90.0, glide=0.045, q=q))).frequency_hz == approx(90.0, rel=0.004)


def test_a_louder_second_harmonic_is_not_the_reading():
    (tap,) = taps_in(one(Pluck(40.0, partials=(0.1, 1.0, 0.1, 0.3))))
    assert tap.frequency_hz == approx(40.0, rel=0.005)
    assert tap.harmonics_hz[:3] == approx((80, 120, 160), rel=0.025)


@pytest.mark.parametrize("partials", [(0, 1, 0.7, 0.5, 0.3), (0, 0, 1, 0.7, 0.5), (0, 1, 0.6)])
@pytest.mark.parametrize("frequency_hz", [22.0, 61.0])
def test_a_missing_fundamental_is_recovered_and_flagged(frequency_hz, partials):
    result = reading(one(Pluck(frequency_hz, partials=partials, stiffness=0.002)))
    assert abs(result.frequency_hz - frequency_hz) <= result.uncertainty_hz < 0.015 * frequency_hz
    assert result.from_harmonics
    assert "harmonics" in result.warnings[0]


@pytest.mark.parametrize("frequency_hz", [25.0, 32.0])
def test_a_fundamental_all_but_cut_by_a_laptop_is_flagged(frequency_hz):
    result = reading(
        one(Pluck(frequency_hz, partials=(1, 0.7, 0.5, 0.3), click=0.5), low_cut_hz=150, noise=1e-4)
    )
    assert result.frequency_hz == approx(frequency_hz, rel=0.01)
    assert result.from_harmonics


@pytest.mark.parametrize(
    ("frequency_hz", "hum_hz"), [(50, 50), (60, 60), (100, 50), (120, 60), (51, 50), (25, 50)]
)
@pytest.mark.parametrize("hum", [0.02, 0.15])
def test_a_belt_at_the_pitch_of_the_mains_hum(frequency_hz, hum_hz, hum):
    taps = taps_in(
        simulate_taps([frequency_hz] * 3, RATE, hum=hum, hum_hz=hum_hz, first_s=1.0, interval_s=2.0)
    )
    assert [tap.frequency_hz for tap in taps] == approx([frequency_hz] * 3, rel=0.005)


@pytest.mark.parametrize("ceiling", [1.0, 0.3])
@pytest.mark.parametrize("gain", [15, 60])
def test_clipping_is_read_and_flagged(gain, ceiling):
    (tap,) = taps_in(np.clip(one(110.0, noise=1e-4) * gain, -1, 1) * ceiling)
    assert tap.frequency_hz == approx(110.0, rel=0.005)
    assert tap.clipped


def test_a_float_recording_above_full_scale_is_not_clipping():
    (tap,) = taps_in(one(110.0) * 30)
    assert not tap.clipped


@pytest.mark.parametrize("ratio", [0.9, 0.96, 1.03, 1.06, 1.15])
def test_the_other_span_beating_nearby(ratio):
    result = reading(one(Pluck(80.0, other_span=0.5, other_span_ratio=ratio)))
    assert result.frequency_hz == approx(80.0, rel=0.005)


@pytest.mark.parametrize(
    ("frequency_hz", "apart"),
    [
        *((hz, 0.004) for hz in (43.0, 117.0, 260.0)),
        *((hz, 0.009) for hz in (43.0, 117.0)),
        pytest.param(260.0, 0.009, marks=pytest.mark.xfail(reason="A deep, quick beat gives no number")),
    ],
)
def test_a_wire_that_beats_in_two_planes_from_the_first_sample(frequency_hz, apart):
    wire = Pluck(frequency_hz, q=3 * frequency_hz, partials=(0.4, 1, 0.7, 0.6, 0.4, 0.3, 0.2), glide=0.005)
    across = replace(wire, frequency_hz=frequency_hz * (1 + apart), level=0.1, click=0)
    sound = ring(wire, 2.0, RATE) + ring(across, 2.0, RATE, seed=1) + hiss(2.0, 1e-4)
    assert reading(sound).frequency_hz == approx(frequency_hz, rel=0.012)


@pytest.mark.parametrize("partials", [(1.0, 0.6, 0.18), (1.0,)])
@pytest.mark.parametrize("frequency_hz", [18.0, 45.0, 120.0, 300.0])
def test_a_heavily_damped_v_belt(frequency_hz, partials):
    result = reading(one(Pluck(frequency_hz, q=15, partials=partials)))
    assert result.frequency_hz == approx(frequency_hz, rel=0.01)


@pytest.mark.parametrize("noise", [0.0, 0.001, 0.02])
@pytest.mark.parametrize("frequency_hz", [12.0, 97.0, 800.0])
def test_a_pure_single_mode_with_no_click(frequency_hz, noise):
    result = reading(one(Pluck(frequency_hz, partials=(1.0,), click=0, glide=0), noise=noise))
    assert result.frequency_hz == approx(frequency_hz, rel=0.005)


def test_a_frame_thump_is_not_the_reading():
    assert reading(one(Pluck(400.0, thump=4.0, thump_hz=200.0))).frequency_hz == approx(400.0, rel=0.005)


@pytest.mark.parametrize("frequency_hz", [16.0, 28.0, 55.0, 79.0, 240.0])
def test_taps_0_7_s_apart_even_while_the_last_still_rings(frequency_hz):
    taps = taps_in(simulate_taps([frequency_hz] * 5, RATE, interval_s=0.7))
    assert [tap.time_s for tap in taps] == approx([0.5, 1.2, 1.9, 2.6, 3.3], abs=0.02)
    assert [tap.frequency_hz for tap in taps] == approx([frequency_hz] * 5, rel=0.01)


def test_a_soft_tap_after_a_hard_one():
    sound = simulate_taps([Pluck(90.0, level=0.25), Pluck(90.0, level=0.02), Pluck(90.0)], RATE, noise=3e-4)
    assert [tap.frequency_hz for tap in taps_in(sound)] == approx([90.0] * 3, rel=0.005)


@pytest.mark.parametrize("interval_s", [0.7, 1.5])
@pytest.mark.parametrize("new_hz", [45.0, 78.0, 82.0, 95.0, 145.0])
def test_the_reading_follows_retensioning(new_hz, interval_s):
    sound = simulate_taps([80.0] * 3 + [new_hz] * 2, RATE, interval_s=interval_s)
    assert reading(sound).frequency_hz == approx(new_hz, rel=0.004)


@pytest.mark.parametrize("first_s", [0.0, 0.01, 0.04, 0.08, 0.15])
@pytest.mark.parametrize("frequency_hz", [19.0, 105.0, 520.0])
def test_a_clip_that_starts_on_the_tap(frequency_hz, first_s):
    (tap,) = taps_in(one(frequency_hz, first_s=first_s, hum=0.005))
    assert tap.frequency_hz == approx(frequency_hz, rel=0.005)


def test_a_clip_that_starts_after_the_click():
    assert reading(one(70.0, first_s=0.0)[RATE // 20 :]).frequency_hz == approx(70.0, rel=0.005)


def test_a_clip_that_ends_during_the_ring():
    assert reading(simulate_taps([150.0], RATE, duration_s=0.75)).frequency_hz == approx(150.0, rel=0.005)


def test_digital_silence_around_the_taps():
    sound = np.round(simulate_taps([64.0] * 3, RATE, noise=0, interval_s=4.0) * 32767) / 32767
    assert [tap.frequency_hz for tap in taps_in(sound)] == approx([64.0] * 3, rel=0.003)


def with_holes(sound):
    sound = sound.copy()
    sound[::997], sound[5::4001], sound[:3] = np.nan, np.inf, np.nan
    return sound


MANGLINGS = {
    "right channel only": lambda x: np.c_[np.zeros_like(x), x],
    "a machine on the other channel": lambda x: np.c_[
        hiss(len(x) / RATE, 0.2) + np.sin(times(len(x) / RATE) * 900) / 3, x
    ],
    "opposite phase": lambda x: np.c_[x, -x],
    "last of eight channels": lambda x: np.column_stack(
        [*(hiss(len(x) / RATE, 0.01, seed) for seed in range(7)), x]
    ),
    "dc offset": lambda x: x + 0.3,
    "very low level": lambda x: x * 1e-5,
    "samples that are not numbers": with_holes,
}


@pytest.mark.parametrize("first_s", [0.0, 0.5])
@pytest.mark.parametrize("mangle", MANGLINGS.values(), ids=MANGLINGS)
def test_a_mangled_recording_reads_as_the_clean_one(mangle, first_s):
    sound = simulate_taps([57.0] * 2, RATE, first_s=first_s)
    assert [tap.frequency_hz for tap in taps_in(mangle(sound))] == approx([57.0] * 2, rel=0.002)


def test_a_fundamental_barely_heard_gives_both_candidates_and_no_number():
    """Swept from inaudible to plain, the answer goes from the upper line through doubt to the lower."""
    answers = []
    for fundamental in np.geomspace(0.02, 0.3, 14):
        result = reading(one(Pluck(60.0, partials=(fundamental, 1.0), click=0.5), noise=0.06))
        answers.append(round(result.frequency_hz / 60) if result.frequency_hz else None)
        if result.frequency_hz is None:
            assert result.refusal is Refusal.OCTAVE_IN_DOUBT
            assert result.candidates_hz == approx((60, 120), rel=0.015)
    assert None in answers
    assert answers == sorted(answers, key=[2, None, 1].index)
    assert answers[-1] == 1


@pytest.mark.parametrize("range_hz", [(60, 100), (100, 5000), (10, 30)])
def test_the_range_never_turns_a_harmonic_into_the_reading(range_hz):
    found, analyzer = listen(one(Pluck(40.0, partials=(0.4, 1.0, 0.5))), range_hz=range_hz)
    assert found == [Rejection(approx(0.5, abs=0.01), Refusal.OUT_OF_RANGE)]
    assert analyzer.why_nothing() is Refusal.OUT_OF_RANGE


def test_the_range_does_not_move_a_reading_inside_it():
    sound = one(40.0)
    assert taps_in(sound, range_hz=(39, 60)) == taps_in(sound)


def test_the_uncertainty_is_honest_and_tight_in_noise():
    random = np.random.default_rng(1)
    misses, widths = [], []
    for seed in range(60):
        frequency_hz = float(np.exp(random.uniform(np.log(25), np.log(500))))
        pluck = Pluck(frequency_hz, q=random.uniform(25, 90), glide=random.uniform(0, 0.04), thump=1.0)
        (tap,) = taps_in(one(pluck, noise=0.05, seed=seed))
        misses.append(abs(tap.frequency_hz - frequency_hz) > tap.uncertainty_hz)
        widths.append(tap.uncertainty_hz / frequency_hz)
    assert np.mean(misses) <= 0.1
    assert np.median(widths) < 0.005


def test_a_taps_spectrum_peaks_at_its_fundamental():
    (tap,) = taps_in(one(120.0))
    assert tap.spectrum.frequencies_hz[tap.spectrum.levels_db.argmax()] == approx(120, rel=0.03)
    assert len(tap.spectrum.levels_db) < 500


@pytest.mark.parametrize("stiffness", [0.004, 0.01, 0.03])
def test_a_short_stiff_span_with_far_stretched_overtones(stiffness):
    sound = one(Pluck(140.0, partials=(1.0, 0.8, 0.5, 0.3), stiffness=stiffness))
    assert reading(sound).frequency_hz == approx(140.0, rel=0.003)


def test_a_minute_of_quick_taps_over_mains_that_drifts():
    sound = simulate_taps([47.0] * 60, RATE, interval_s=1.0, first_s=1.0)
    phase = 2 * np.pi * np.cumsum(50 + 0.05 * np.sin(times(61.0) / 5)) / RATE
    taps = taps_in(sound + 0.04 * (np.sin(phase) + np.sin(2 * phase) / 2))
    assert [tap.frequency_hz for tap in taps] == approx([47.0] * 60, rel=0.01)


def over_a_frame_mode(frequency_hz, mode_hz, q, seed):
    belt = simulate_taps([Pluck(frequency_hz, partials=(1.0, 0.3))], RATE, seed=seed)
    frame = Pluck(mode_hz, q=q, partials=(1.0,), glide=0.0, click=0.0)
    return belt + simulate_taps([frame], RATE, noise=0.0, seed=seed + 100)


@pytest.mark.parametrize("frequency_hz", [180.0, 320.0, 540.0])
def test_a_frame_mode_an_octave_below_is_not_read_as_the_belt(frequency_hz):
    for seed in range(4):
        result = reading(over_a_frame_mode(frequency_hz, 0.497 * frequency_hz, 15, seed))
        assert (result.candidates_hz or [result.frequency_hz])[-1] == approx(frequency_hz, rel=0.02)


def rumble(seconds, low_hz, high_hz, level, seed):
    noise = np.fft.rfft(hiss(seconds, 1.0, seed))
    hz = np.fft.rfftfreq(2 * len(noise) - 2, 1 / RATE)
    noise = np.fft.irfft(noise * ((hz > low_hz) & (hz < high_hz)))
    return level * noise / noise.std()


def test_a_dull_second_partial_is_not_trusted_where_rumble_could_hide_the_first():
    doubted = 0
    for seed in range(12):
        belt = simulate_taps(
            [Pluck(40.0, q=19, partials=(0.1, 1.0))], RATE, first_s=2.0, noise=0.05, seed=seed
        )
        result = reading(belt + rumble(3.5, 25, 55, 0.06, seed))
        assert result.frequency_hz in (None, approx(40.0, rel=0.02))
        doubted += bool(result.candidates_hz)
    assert doubted


def test_odd_partials_that_only_a_longer_look_hears_correct_the_octave():
    pluck = Pluck(20.5, q=45, partials=(1, 0.5, 0.04, 0.25, 0.03), stiffness=0.002, thump=2, thump_hz=150)
    for seed in range(12):
        sound = simulate_taps([pluck], RATE, interval_s=3, noise=3e-4, low_cut_hz=150, seed=seed)
        assert reading(sound).frequency_hz == approx(20.5, rel=0.02)


@pytest.mark.parametrize("frequency_hz", [25.0, 40.0, 65.0])
def test_a_cut_fundamental_is_found_under_even_overtones_alone(frequency_hz):
    pluck = Pluck(frequency_hz, partials=(1, 0.5, 0, 0.25))
    for seed in range(4):
        sound = simulate_taps([pluck], RATE, interval_s=3, noise=1e-4, low_cut_hz=150, seed=seed)
        assert reading(sound).frequency_hz == approx(frequency_hz, rel=0.02)

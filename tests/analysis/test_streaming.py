"""The analyzer as a stream: any block size, any length, on time."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tensiometer.analysis import Analyzer, Refusal, Rejection, SteadyAnalyzer, Tap
from tensiometer.analysis.simulate import Pluck, simulate_taps, simulate_tone
from tensiometer.errors import InputError
from tests.analysis.helpers import RATE, hiss, listen

MIXED = [31.0, Pluck(90.0, q=4), 88.0, Pluck(88.0, level=2.0), 410.0]


@pytest.mark.parametrize("block", [37, 480, 1024, 50001])
def test_the_result_does_not_depend_on_block_size(block):
    sound = np.clip(simulate_taps(MIXED, 44100, interval_s=0.9, hum=0.01, noise=0.004), -1, 1)
    whole = listen(sound, 44100)[0]
    assert sum(isinstance(result, Tap) for result in whole) == 4
    assert listen(sound, 44100, block)[0] == whole


def test_a_caller_may_reuse_its_buffer():
    sound = simulate_taps([88.0], RATE).reshape(-1, 100, 1)
    analyzer, buffer, found = Analyzer(RATE), np.empty((100, 1), np.float32), []
    for block in sound:
        buffer[:] = block
        found += analyzer.feed(buffer)
    assert found == listen(sound.ravel())[0]


@pytest.mark.parametrize("noise", [0.001, 0.05])
@pytest.mark.parametrize("frequency_hz", [10.0, 24.0, 45.0, 66.0, 79.0, 300.0, 1500.0])
def test_a_tap_is_reported_with_a_tenth_of_a_second_to_spare(frequency_hz, noise):
    due_s = 0.5 + max(0.6, 40 / frequency_hz) - 0.1
    sound = simulate_taps([frequency_hz], RATE, duration_s=due_s, noise=noise)
    analyzer = Analyzer(RATE)
    (tap,) = [
        result for start in range(0, len(sound), 160) for result in analyzer.feed(sound[start : start + 160])
    ]
    assert tap.frequency_hz == approx(frequency_hz, rel=0.01)


def test_a_gap_drops_the_tap_it_falls_in_and_no_other():
    sound = simulate_taps([70.0] * 3, RATE)
    analyzer = Analyzer(RATE)
    found = analyzer.feed(sound[: round(2.15 * RATE)])
    analyzer.mark_gap()
    found += analyzer.feed(sound[round(2.1537 * RATE) :]) + analyzer.finish()
    first, lost, last = found
    assert lost == Rejection(approx(2.0, abs=0.01), Refusal.SAMPLES_LOST)
    assert [first.frequency_hz, last.frequency_hz] == approx([70.0, 70.0], rel=0.003)


def test_memory_does_not_grow():
    sound = np.clip(simulate_taps([Pluck(120.0, level=1.0)] * 5, 8000, interval_s=1.0), -1, 1)
    analyzer, held, taps = Analyzer(8000), [], 0
    tracemalloc.start()
    for _ in range(12):
        taps += len(analyzer.feed(sound))
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert taps == 60
    assert held[-1] - held[4] < 100_000


def test_the_live_spectrum_shows_a_tone_at_its_pitch_and_level():
    analyzer = Analyzer(48000)
    assert not len(analyzer.live_spectrum().levels_db)
    analyzer.feed(simulate_tone(440.0, 1.0, level=0.1))
    spectrum = analyzer.live_spectrum()
    assert spectrum.frequencies_hz[spectrum.levels_db.argmax()] == approx(440, rel=0.01)
    assert spectrum.levels_db.max() == approx(-20, abs=1)
    assert (np.diff(spectrum.frequencies_hz) > 0).all()


@pytest.mark.filterwarnings("error")
@given(
    rate=st.sampled_from([500, 1000, 3211, 8000, 44100]),
    channels=st.integers(1, 3),
    pieces=st.lists(
        st.tuples(st.integers(0, 3000), st.sampled_from([0.0, 1e-30, 1e-4, 1.0, 1e9, np.nan]), st.booleans()),
        max_size=6,
    ),
)
def test_any_samples_at_all_are_taken_quietly(rate, channels, pieces):
    random = np.random.default_rng(0)
    analyzer, steady, found = Analyzer(rate, channels), SteadyAnalyzer(rate, channels), []
    for frames, level, gap in pieces:
        block = level * random.standard_normal((frames, channels))
        found += analyzer.feed(block)
        steady.feed(block)
        if gap:
            analyzer.mark_gap()
            steady.mark_gap()
    found += analyzer.finish()
    steady.finish()
    assert all(isinstance(result, Rejection) for result in found)
    assert np.isfinite(analyzer.live_spectrum().levels_db).all()
    assert isinstance(analyzer.why_nothing(), Refusal)
    assert steady.tone() is None


def test_a_room_with_no_taps_reports_nothing():
    assert listen(hiss(20.0, 0.02))[0] == []


@pytest.mark.parametrize("range_hz", [(100, 50), (6000, 9000), (1, 5), (float("nan"), 100)])
def test_an_empty_range_is_refused_by_name(range_hz):
    with pytest.raises(InputError, match="range") as error:
        Analyzer(RATE, range_hz=range_hz)
    assert error.value.field == "range"


def test_a_hopeless_sample_rate_is_refused():
    with pytest.raises(InputError, match="sample rate"):
        Analyzer(100)


def test_importing_the_analysis_does_not_load_scipy():
    code = "import sys, tensiometer.analysis; print('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).stdout.strip() == b"False"


@pytest.mark.parametrize("rate", [16000, 44100])
def test_cutting_whole_periods_off_the_start_only_shifts_the_tap(rate):
    sound = simulate_taps([88.0], rate, first_s=5.0, noise=0.03)
    (whole,), analyzer = listen(sound, rate)
    (cut,), _ = listen(sound[analyzer.period_frames :], rate)
    assert whole.time_s - cut.time_s == approx(analyzer.period_frames / rate)
    assert cut.frequency_hz == approx(whole.frequency_hz, rel=1e-7)


@pytest.mark.parametrize("block", [160, 5000, None])
def test_slight_clipping_is_noticed_wherever_the_block_began(block):
    sound = np.clip(simulate_taps([Pluck(70.0, level=1.0, click=0.0)], RATE), -1, 1)
    (tap,) = listen(sound, block=block)[0]
    assert tap.clipped


@pytest.mark.parametrize(
    "sound",
    [
        simulate_taps([15.0], RATE, duration_s=5.0),
        np.clip(simulate_taps([Pluck(70.0, q=80)], RATE, duration_s=5.0, noise=1e-4) * 60, -1, 1),
    ],
    ids=["low", "clipping"],
)
def test_a_tap_that_needs_more_time_is_known_to_be_ringing_within_half_a_second(sound):
    analyzer = Analyzer(RATE)
    assert analyzer.feed(sound[: RATE // 2]) == [] and analyzer.ringing_since_s is None
    assert analyzer.feed(sound[RATE // 2 : RATE]) == []
    assert analyzer.ringing_since_s == approx(0.5, abs=0.02)
    (tap,) = analyzer.feed(sound[RATE:])
    assert isinstance(tap, Tap) and analyzer.ringing_since_s is None


def test_a_clipped_tap_is_read_once_and_soon_after_the_clipping_ends():
    pluck = Pluck(100.0, q=80, level=12.0)
    clear_s = 0.5 + pluck.decay_s * np.log(pluck.level * sum(pluck.partials))
    for seed in range(6):
        sound = np.clip(simulate_taps([pluck], RATE, duration_s=4.0, noise=0.01, seed=seed), -1, 1)
        analyzer, due = Analyzer(RATE), round((clear_s + 0.4) * RATE)
        (tap,) = analyzer.feed(sound[:due])
        assert tap.frequency_hz == approx(100.0, rel=0.003)
        assert analyzer.feed(sound[due:]) + analyzer.finish() == []


@pytest.mark.parametrize("block", [100, 1500, 4000])
def test_refusals_near_the_end_do_not_depend_on_block_size(block):
    sound = simulate_taps([Pluck(90.0, q=4, level=level) for level in (0.02, 0.1, 0.5)], RATE, interval_s=0.1)
    for cut in range(0, 1600, 200):
        assert listen(sound[cut:], block=block)[0] == listen(sound[cut:])[0]


def test_hiss_that_starts_suddenly_is_not_said_to_be_ringing():
    for seed in range(20):
        analyzer = Analyzer(RATE)
        for block in np.r_[np.zeros(RATE), hiss(2.0, seed=seed)].reshape(-1, RATE // 10):
            analyzer.feed(block)
            assert analyzer.ringing_since_s is None

"""Reads a continuous tone, to check the sound card's clock against a calibrator."""

import math

import numpy as np

from tensiometer.analysis.arrays import fast_size, frames
from tensiometer.analysis.hearing.history import History, Level, check_range
from tensiometer.analysis.measuring.spectrum import live_spectrum
from tensiometer.analysis.refusals import Refusal
from tensiometer.analysis.results import FULL_RANGE_HZ, Flags, Floats, Spectrum, Tone

# The tone is measured this often, over the longest of these stretches in which it was steady.
EVERY_S = 0.5
STRETCHES_S = (4.0, 2.0, 0.9)
# The stretch is cut into half-overlapping frames, each giving an amplitude and a phase.
FRAMES = 11
# The tone must hold this share of the power in the range. A machine's tones hold less.
LEAST_SHARE = 0.2
# A hand-held calibrator wavers by less than this ratio. A plucked string decays by more.
MOST_WAVER = 1.25
MOST_DECAY_PER_S = 0.05
# Better than this or no reading, so that a clock is not blamed for a wandering tone.
MOST_UNCERTAINTY = 1.5e-4
LEAST_UNCERTAINTY = 1e-6
# Student's t for 95 %, widened because the frames overlap.
COVERAGE = 2.7
# A tone this much fainter than the one just read is the room's hum, heard once the calibrator stops.
FAINTER, FAINTER_FOR_S = 0.1, 10.0
# Mains keeps within this share of its frequency, and its hum reaches up to this harmonic.
MAINS_HZ, MAINS_DRIFT, HIGHEST_HUM = (50.0, 60.0), 0.004, 24
# A hum's first harmonics, and its higher ones, have neighbors with this share of their power. A calibrator
# at 500 Hz towers over them.
HUM_COMPANY, HIGH_HUM_COMPANY = 0.01, 0.1
# A line has this many times the median power of the spectrum around it.
LINE_PROMINENCE = 100.0
HUM_SKIRT = 1e-4


class SteadyAnalyzer:
    """Feed it blocks of any size, shaped [frames, channels], and ask for `tone()` at any time."""

    def __init__(
        self, sample_rate: float, channels: int = 1, *, range_hz: tuple[float, float] = FULL_RANGE_HZ
    ) -> None:
        self._range_hz = check_range(range_hz)
        self._history = History(sample_rate, channels)
        self._earliest_s = 0.0
        self._due_s = 2 * EVERY_S
        self._tone: Tone | None = None
        self._amplitude = self._heard_s = 0.0
        self._hummed = False

    def feed(self, block: Floats) -> None:
        """Take the next samples."""
        history = self._history
        for _ in history.take(block, lambda: history.now_s + EVERY_S / 5):
            self._advance()

    def finish(self) -> None:
        """The sound has ended."""
        self._history.flush()
        self._advance()
        if self._tone is None:
            self._measure(self._history.now_s - self._history.lag_s)

    def mark_gap(self) -> None:
        """Samples were lost before the next block, which breaks the phase."""
        self._history.catch_up()
        self._advance()
        self._earliest_s = self._history.now_s + self._history.lag_s

    def tone(self) -> Tone | None:
        """The latest steady tone heard, once it has lasted long enough to measure."""
        return self._tone

    def live_spectrum(self) -> Spectrum:
        """The spectrum of the last half second."""
        return live_spectrum(self._history, self._range_hz)

    def why_nothing(self) -> Refusal:
        return Refusal.MAINS_HUM if self._hummed else Refusal.NO_STEADY_TONE

    def _advance(self) -> None:
        while self._due_s + self._history.lag_s <= self._history.now_s:
            self._measure(self._due_s)
            self._due_s += EVERY_S

    def _measure(self, stop_s: float) -> None:
        level = self._history.levels[0]
        found = None
        for stretch_s in reversed(STRETCHES_S):
            if stop_s - stretch_s < self._earliest_s:
                break
            sound = level.read(round((stop_s - stretch_s) * level.rate), round(stop_s * level.rate))
            longer, hummed = _steady_tone(sound, level, self._range_hz)
            self._hummed = hummed if found is None else self._hummed
            if found and longer is None:
                break
            found = longer
        if found is None or found[0].uncertainty_hz > MOST_UNCERTAINTY * found[0].frequency_hz:
            return
        tone, amplitude = found
        if amplitude > FAINTER * self._amplitude or stop_s > self._heard_s + FAINTER_FOR_S:
            self._tone, self._amplitude, self._heard_s = tone, amplitude, stop_s


def _hum_bins(power: Floats, bin_hz: float) -> Flags:
    """The bins of one channel's spectrum that hold mains hum: its fundamental, and harmonics with company."""
    hum = np.zeros(len(power), bool)
    for mains_hz in MAINS_HZ:
        places, powers = [], []
        for n in range(1, min(HIGHEST_HUM, int(len(power) * bin_hz / mains_hz) - 1) + 1):
            at, reach, around = (round(hz / bin_hz) for hz in (n * mains_hz, n * mains_hz * MAINS_DRIFT, 20))
            best = at - reach + int(power[at - reach : at + reach + 1].argmax())
            is_line = power[best] > LINE_PROMINENCE * np.median(power[at - around : at + around])
            places.append(best)
            powers.append(power[best] * (is_line and power[best] >= power[best - 1 : best + 2].max()))
        for index, (place, own) in enumerate(zip(places, powers, strict=True)):
            beside = powers[max(index - 2, 0) : index] + powers[index + 1 : index + 3]
            if own and (index == 0 or max(beside) > (HUM_COMPANY if index < 4 else HIGH_HUM_COMPANY) * own):
                hum[place - 4 : place + 5] = True
    return hum


def _steady_tone(
    sound: Floats, level: Level, range_hz: tuple[float, float]
) -> tuple[tuple[Tone, float] | None, bool]:
    """The strongest line that is not hum, with its amplitude, and whether hum was most of the sound."""
    length = sound.shape[1]
    size = fast_size(length)
    sound = sound - sound.mean(axis=1, keepdims=True, dtype=float)
    bin_hz = level.rate / size
    low, high = max(int(range_hz[0] / bin_hz), 2), math.ceil(min(range_hz[1], level.top_hz) / bin_hz)
    heard = np.abs(np.fft.rfft(sound * np.hanning(length), size)) ** 2
    power = (heard * ~np.array([_hum_bins(row, bin_hz) for row in heard]))[:, low : high + 1]
    hummed = bool(power.sum() < (1 - LEAST_SHARE) * heard[:, low : high + 1].sum())
    # What the hum leaves at its skirts is no tone.
    if not power.size or power.max() <= HUM_SKIRT * heard.max():
        return None, hummed
    return _follow(sound, power, low, bin_hz, level, range_hz), hummed


def _follow(
    sound: Floats, power: Floats, low: int, bin_hz: float, level: Level, range_hz: tuple[float, float]
) -> tuple[Tone, float] | None:
    """The strongest line in `power`, which starts at bin `low`, if it holds its level and pitch."""
    length = sound.shape[1]
    peaks = power.argmax(axis=1)
    in_line = np.abs(np.arange(power.shape[1]) - peaks[:, None]) <= 2
    shares = (power * in_line).sum(axis=1) / (power.sum(axis=1) + 1e-30)
    # The loudest channel in which a line stands out.
    channel = int(np.argmax(power.max(axis=1) * (shares > LEAST_SHARE)))
    if shares[channel] <= LEAST_SHARE:
        return None

    center_hz = (low + int(peaks[channel])) * bin_hz
    hop = length // (FRAMES + 1)
    turn = -2j * np.pi * center_hz / level.rate
    kernel = np.hanning(2 * hop) ** 2 * np.exp(turn * np.arange(2 * hop))
    values = frames(sound[channel], 2 * hop, hop)[:FRAMES] @ kernel * np.exp(turn * hop * np.arange(FRAMES))
    amplitudes = np.abs(values) * (2 / np.abs(kernel).sum())
    if not amplitudes.max() < MOST_WAVER * amplitudes.min():
        return None
    times_s = np.arange(FRAMES) * (hop / level.rate)
    growth, growth_error = _slope(times_s, np.log(amplitudes))
    turning, turning_error = _slope(times_s, np.unwrap(np.angle(values)))
    frequency_hz = center_hz + turning / (2 * np.pi)
    inside = range_hz[0] * 0.995 <= frequency_hz <= range_hz[1] * 1.005
    if -growth > MOST_DECAY_PER_S + 2 * growth_error or not inside:
        return None
    uncertainty_hz = max(COVERAGE * turning_error / (2 * np.pi), LEAST_UNCERTAINTY * frequency_hz)
    return Tone(frequency_hz, uncertainty_hz, length / level.rate), float(amplitudes.mean())


def _slope(times_s: Floats, values: Floats) -> tuple[float, float]:
    """The least-squares slope and its standard error."""
    line, covariance = np.polyfit(times_s, values, 1, cov=True)
    return float(line[0]), math.sqrt(covariance[0, 0])

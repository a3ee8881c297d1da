"""Fits a tracked partial as a ring, and measures how closely it keeps to the model."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from tensiometer.analysis.arrays import peak, total
from tensiometer.analysis.measuring.fit import GLIDE_SPREAD, TYPICAL_GLIDE, Fit, settling_per_s, two_poles
from tensiometer.analysis.measuring.lines import Line
from tensiometer.analysis.measuring.track import HOPS_PER_FRAME, OVERLAP, Track, smooth
from tensiometer.analysis.results import Floats

# The share of the glide taken off that is counted as error, because no real span follows the model exactly.
GLIDE_DOUBT = 0.12
# No fit is expected to be closer than this share of the power. The first two frames hold the blow too.
MODEL_ERROR, BLOW_ERROR = 1e-4, np.array([0.1, 0.02])
# A second mode is tried when the residual is this many times the noise, and kept for this gain in likelihood.
SECOND_MODE_RESIDUAL = 2.5
SECOND_MODE_GAIN = 5.0
# Fewer frames than this cannot tell two modes apart.
FEWEST_FOR_TWO = 12
# A light tap on a tight span has next to no glide. The odds of that, once a usual glide would have shown.
LEVEL_ODDS, SHOWN_GLIDE = 4.0, 1.5
# Of two modes far enough apart to make a line each, the nearer is this line's, unless the other has this many
# times its energy. Of two closer ones it is the stronger.
DWARFING = 4.0
# Two modes are told apart when their poles differ by this many times the slower decay.
RESOLVED = 1.5
PROBE_OFFSETS = np.array([-0.005, 0.003, 0.011])


@dataclass(frozen=True)
class Ring:
    frequency_hz: float
    """Settled."""
    error: float
    """One standard error, as a share of the frequency."""
    decay_per_s: float
    glide: float
    glide_error: float
    hz_per_glide: float
    """How the frequency would move if the glide were known to be another."""
    fall: float
    """How far it was heard to decay, in nepers."""
    snr: float
    """The ring's energy over the noise, as a matched filter would see it."""
    misfit: float
    """The energy that neither the fit nor the noise explains, as a share of the ring's."""
    wander: float
    """The same for the phase alone."""
    attack: float
    """The amplitude heard at first, over that of the fit. Below 1, the sound swelled."""
    lead_in: float
    """The amplitude just before the onset, beyond noise, over that just after."""
    novelty: float
    """How far the ring is from what was sounding before the onset: 0 if it simply carried on."""
    rival: float
    """The lasting energy of a second mode close by, over the ring's."""
    rival_ratio: float
    """That mode's frequency over the ring's, or 1."""

    @property
    def q(self) -> float:
        return math.pi * self.frequency_hz / max(self.decay_per_s, 1e-9)


def fit_ring(track: Track, line: Line, number: int) -> Ring:
    """Fit the track of `line`, which is partial `number` of its series."""
    power, first_s, last_s = track.power, float(track.times_s[0]), float(track.times_s[-1])
    count = len(power)
    usual, late = track.usual_beside, track.late_beside
    noise = max(track.noise or usual, 0.7 * late * (track.noise > 0.1 * usual), 1e-6 * peak(power), 1e-30)
    floor = power * MODEL_ERROR + track.click + noise
    floor[:2] += power[:2] * BLOW_ERROR

    decay = min(max(line.decay_per_s, 0.3 / last_s), 0.5 / track.hop_s)
    settling = settling_per_s(decay, track.center_hz, number)
    glide = TYPICAL_GLIDE * min(settling * line.window_s / 2, 1)
    sharp = glide * math.exp(-settling * min(0.35 * line.window_s, 1.2 / decay))
    fit = single = Fit(track, number, floor, [complex(-decay, -2 * math.pi * track.center_hz * sharp)], glide)
    residual = total((fit.wander / floor)[HOPS_PER_FRAME:]) / count
    if count >= FEWEST_FOR_TWO and residual > SECOND_MODE_RESIDUAL:
        fit = _with_second_mode(track, line, number, floor, fit) or fit

    model, decay = fit.powers[0], -fit.poles[0].real
    # Every frame well above the noise counts alike, so the tail is held to the model as the start is.
    trust = model / ((model + floor) * (floor + 0.1 * np.maximum(model, smooth(power))))
    trust[: min(max(3, round(min(0.06, 1 / max(decay, 1e-3)) / track.hop_s)), count // 3)] = 0
    energy = float(model.dot(trust)) + 1e-30
    early = max(3, round(min(0.06, 0.3 / max(decay, 1e-3)) / track.hop_s))
    weights = model * fit.weights
    snr = total(weights) / OVERLAP
    glide_left = fit.glide * float(weights.dot(fit.unsettled)) / (snr * OVERLAP + 1e-30)
    lead_in, novelty = _start(track, fit, noise)
    rival = float(fit.powers[-1].dot(trust)) / energy if fit is not single else 0.0
    apart_hz = (fit.poles[-1] - fit.poles[0]).imag / math.tau
    mixing_hz = 0.4 * min(abs(apart_hz), 0.04 * track.center_hz) * min(rival, 1) / (1 + snr / 1000)
    off_hz = fit.poles[0].imag / math.tau - _unglided(fit) * fit.glide * fit.hz_per_glide
    return Ring(
        frequency_hz=track.center_hz + off_hz,
        error=math.hypot(math.hypot(fit.error_hz, mixing_hz) / track.center_hz, GLIDE_DOUBT * glide_left),
        decay_per_s=decay,
        glide=fit.glide,
        glide_error=fit.glide_error,
        hz_per_glide=fit.hz_per_glide,
        fall=decay * (last_s - first_s),
        snr=snr,
        misfit=float(np.maximum(fit.misses - floor, -2 * noise).dot(trust)) / energy,
        wander=float(np.maximum(fit.wander - floor, -2 * noise).dot(trust)) / energy,
        attack=math.sqrt(total(power[:early]) / (total(single.powers[0, :early]) + 1e-30)),
        lead_in=lead_in,
        novelty=novelty,
        rival=rival,
        rival_ratio=1 + apart_hz / track.center_hz,
    )


def _unglided(fit: Fit) -> float:
    """The probability that the ring has no glide at all. Fitting one that is not there triples the error."""
    sharpness = max(GLIDE_SPREAD / fit.glide_error - SHOWN_GLIDE, 0)
    odds = LEVEL_ODDS * sharpness * math.exp(-((fit.glide / fit.glide_error) ** 2) / 2)
    return odds / (1 + odds)


def probe(track: Track, decay_per_s: float) -> tuple[float, float, float]:
    """Listen for a faint ring of known pitch and decay: its SNR, its amplitude, and the noise in that."""
    variance = track.click + ((track.noise or track.usual_beside) + 1e-30)
    variance[:2] += track.power[:2]
    t = track.times_s - track.times_s[0]
    shape = np.exp(t * -decay_per_s)
    weighted = shape / variance
    turns = np.exp(PROBE_OFFSETS[:, None] * (t * (-2j * math.pi * track.center_hz)))
    energy = float(shape.dot(weighted))
    amplitude = peak(np.abs(turns.dot(track.values * weighted))) / energy
    return amplitude**2 * energy / OVERLAP, amplitude, math.sqrt(OVERLAP / energy)


def _with_second_mode(track: Track, line: Line, number: int, floor: Floats, single: Fit) -> Fit | None:
    """Fit again with the other span, a thump or a hum beside the ring, if that explains the sound."""
    poles = two_poles(track)
    if poles is None:
        return None
    tail = slice(len(floor) // 10 + 2, None)
    apart = abs((poles[0] - poles[1]).imag) / math.tau * line.window_s > 1.5
    least_cost = _cost(floor, np.minimum(smooth(single.wander), smooth(single.misses))) - SECOND_MODE_GAIN
    best = None
    for first, second in (poles, poles[::-1]):
        pair = Fit(track, number, floor, [first, second], TYPICAL_GLIDE / 3)
        own, other = total(pair.powers[0, tail]), total(pair.powers[1, tail])
        hum = other < 30 * own and pair.poles[1].real > 0.15 * pair.poles[0].real
        leads = (DWARFING if apart else 1) * own > other or hum
        # Two large modes that cancel can mimic any swell or slide.
        honest = own + other < 3 * total(track.power[tail])
        distinct = abs(pair.poles[0] - pair.poles[1]) > -RESOLVED * max(pole.real for pole in pair.poles)
        if leads and honest and distinct and (cost := _cost(floor, smooth(pair.misses))) < least_cost:
            best, least_cost = pair, cost
        # Only the first mode glides, so two of like strength are tried both ways.
        if leads and (apart or own > DWARFING * other):
            break
    return best


def _cost(floor: Floats, misses: Floats) -> float:
    """The negative log-likelihood, but for a constant."""
    return total(np.log(floor + misses)) / OVERLAP


def _start(track: Track, fit: Fit, noise: float) -> tuple[float, float]:
    """The lead-in and the novelty, as `Ring` describes them."""
    before = track.just_before
    if not before:
        return 0.0, 1.0
    first, second = fit.start[0] + 1e-30, fit.start[1] + 1e-30
    turn = complex(fit.poles[0].real * track.hop_s, cmath.phase(second / first))
    hops = float(track.times_s[0]) / track.hop_s + HOPS_PER_FRAME / 2 + 2
    carried = sum(value * cmath.exp(turn * (hops - n)) for n, value in enumerate(before)) / len(before)
    return math.sqrt(max(abs(before[-1]) ** 2 - 4 * noise, 0)) / abs(first), abs(carried / first - 1)

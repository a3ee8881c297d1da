"""What speaks for and against a span, as named numbers of about unit size. The score gives them their weight.

A span starts with the tap and decays evenly. Its partials lie in a stretched series and glide together, it
starts sharp, and its twist lies above it. Steel does none of this, and a voice or a machine does not decay.
"""

import math
from bisect import bisect
from dataclasses import dataclass
from statistics import fmean, median

from tensiometer.analysis.measuring.lines import SURE, Line
from tensiometer.analysis.measuring.modes import Modes
from tensiometer.analysis.measuring.ring import Ring
from tensiometer.analysis.weighing.series import HIGHEST_PARTIAL, WEIGHT, Series
from tensiometer.analysis.weighing.spans import Span

Evidence = dict[str, float]

# Where a line outside the series lies, by the highest ratio to the fundamental in each zone.
ZONES = "far below", "just below", "at the twist", "among overtones", "above"
ZONE_TOPS = 0.58, 1.0, 1.7, 4.5


@dataclass(frozen=True)
class Setting:
    """What is known of an onset beyond its own sound."""

    rise: float | None
    """None at the start of the stream, where there is no before."""
    commotion: int
    """How many other onsets of like strength came just before or after, and were not taps."""


def _log(value: float, least: float, most: float) -> float:
    """Limits keep a sound unlike any that was fitted from swinging the score without bound."""
    return math.log(most if value > most else value if value > least else least)


def of_sound(modes: Modes, setting: Setting) -> Evidence:
    excerpt, sure = modes.excerpt, [line for line in modes.lines if line.snr > SURE]
    return {
        "opens the recording": float(setting.rise is None),
        "rise": _log(setting.rise or 100, 5, 1e5),
        "commotion": min(setting.commotion, 4),
        "time heard": _log(excerpt.span_s, 0.05, 4),
        "quiet heard before": _log(excerpt.background.duration_s, 0.03, 0.5),
        "fade": _log(excerpt.fade, 0.5, 30),
        "clipped": math.sqrt(min(modes.clipped_s / excerpt.span_s, 1)),
        "clear lines": _log(1 + len(sure), 1, 40),
        "lines that ring like steel": _log(1 + sum(line.q > 120 for line in sure), 1, 30),
    }


def of_lines(modes: Modes, proposed: list[Series], series: Series) -> Evidence:
    """All that the spectrum shows of one series, which costs little."""
    rivals = [other.weight for other in proposed if other is not series]
    return {
        "pitch": _log(series.fundamental_hz, 15, 1500),
        "cycles heard": _log(series.fundamental_hz * (modes.excerpt.span_s - modes.clipped_s), 3, 60),
        "stiffness": math.sqrt(series.stiffness),
        "weight against the best other": _log(series.weight / max(rivals, default=1e-30), 0.1, 10),
        "held by a lower series": math.sqrt(max(other.surprise_around(series) for other in proposed)),
        **_of_partials(series),
        **_of_strays(modes, series),
    }


def _of_partials(series: Series) -> Evidence:
    """The low partials one by one, and the rest together."""
    partials, surprise = series.partials, series.surprise
    higher = {n: _log(line.snr / 5, 1, 100) for n, line in partials.items() if n > 3}
    clear = [n for n, line in partials.items() if line.snr > SURE / 2]
    offs = [abs(line.frequency_hz / series.place_hz(n) - 1) for n, line in partials.items() if n < 6]
    found = {
        "partial 4": higher.get(4, 0.0),
        "partial 5": higher.get(5, 0.0),
        "higher odd partials": math.sqrt(sum(size for n, size in higher.items() if n > 5 and n % 2)),
        "higher even partials": math.sqrt(sum(size for n, size in higher.items() if n > 5 and not n % 2)),
        "surprise": math.sqrt(sum(surprise.values())),
        "surprise of the odd partials": math.sqrt(sum(size for n, size in surprise.items() if n % 2)),
        "share of the places filled": len(clear) / max(*partials, 3),
        "partials in a row": _log(1 + sum(n + 1 in clear for n in clear), 1, 8),
        "partials that fade": fmean([min(max(x.decay_per_s * x.window_s, -1), 2) for x in partials.values()]),
        "lines out of place": _log(sum(offs) / max(len(offs) - 1, 1), 5e-4, 0.03),
    }
    for n in (1, 2, 3):
        found[f"line at {n}"] = float(n in partials)
        found[f"q at {n}"] = _log(partials[n].q / series.lead.q, 0.2, 5) if n in partials else 0.0
        found |= _size(n, partials.get(n), series)
    return found


def _size(n: int, line: Line | None, series: Series) -> Evidence:
    snr, level = (line.snr, line.amplitude / series.loudest) if line else (0.0, 0.0)
    return {f"snr at {n}": _log(snr, 1, 1e4), f"level at {n}": _log(level, 0.003, 3)}


def _of_strays(modes: Modes, series: Series) -> Evidence:
    hz, members = series.fundamental_hz, set(series.partials.values())
    clear, own = [line for line in modes.lines if line.snr > SURE / 2], sum(map(WEIGHT, members)) + 1e-30
    strays = [line for line in clear if line not in members and not series.is_twin(line)]
    zones = dict.fromkeys((*ZONES, "a whole ratio below"), 0.0)
    for line in strays:
        ratio = line.frequency_hz / hz
        zones[ZONES[bisect(ZONE_TOPS, ratio)]] += line.weight
        if 0.15 < ratio < 0.58 and abs(ratio * round(1 / ratio) - 1) < 0.045:
            zones["a whole ratio below"] += line.weight
    found = {f"strays {zone}": _log(total / own, 0.02, 10) for zone, total in zones.items()}
    for name, top_hz in (("low", 6.5 * hz), ("high", HIGHEST_PARTIAL * hz)):
        heard = {line: math.log(line.snr / 8) for line in clear if line.frequency_hz <= top_hz}
        explained = sum([size for line, size in heard.items() if line not in strays])
        found[f"share of the {name} lines explained"] = explained / (sum(heard.values()) + 1e-9)
    found["lines explained"] = math.sqrt(explained)
    found["clear strays"] = _log(1 + sum(line.snr > 2 * SURE for line in strays), 1, 20)
    rival = max(strays, key=WEIGHT, default=None)
    found["stray's level"] = _log(rival.amplitude / series.loudest if rival else 0, 0.01, 10)
    found["stray's q"] = _log(rival.q / series.lead.q, 0.1, 10) if rival else 0.0
    return found


def of_rings(span: Span) -> Evidence:
    """What the closer measurement adds. The fundamental and the best overtone are all zero if not fitted."""
    rings, hidden = span.rings, span.traces.get(1)
    masking = _log(hidden.noise / span.series.loudest, 0.001, 1) if hidden else 0.0
    number = max(rings, key=lambda n: rings[n].snr * (n > 1) / n)
    other = next((n for n in sorted(rings) if n != number), number)
    found = {
        "error": _log(span.fundamental[1], 2e-4, 0.05),
        "noise that could hide the fundamental": masking,
        "least wander": _log(min(ring.wander + 1 / (1 + ring.snr) for ring in rings.values()), 0.003, 0.15),
        "usual fall": _log(median(ring.fall for ring in rings.values()), 0.05, 8),
        "rings out of place": _log(abs(span.offset(number) - span.offset(other)), 5e-4, 0.05),
    }
    for n, trace in span.traces.items():
        found |= _size(n, trace.line, span.series) if trace else {}
    for name, n in (("fundamental", 1), ("overtone", max(number, 2))):
        shape = _shape(rings.get(n, rings[number]))
        found |= {f"{name}: {key}": value * (n in rings) for key, value in shape.items()}
    for key in ("q", "glide"):  # a mode of the frame differs in both from the partials above it
        apart = found[f"overtone: {key}"] - found[f"fundamental: {key}"]
        found[f"{key} apart"] = apart * found["overtone: fitted"] * found["fundamental: fitted"]
    return found


def _shape(ring: Ring) -> Evidence:
    return {
        "fitted": 1.0,
        "snr": _log(ring.snr, 2, 3e4) - 5,
        "q": _log(ring.q, 4, 2000) - 4,
        "dullness": max(3.2 - _log(ring.q, 4, 2000), 0),
        "fall": _log(ring.fall, 0.05, 8),
        "misfit": _log(ring.misfit + 0.002, 0.001, 0.15) + 4,
        "wander": _log(ring.wander + 0.002, 0.001, 0.15) + 4,
        "attack": _log(ring.attack, 0.2, 3),
        "sounded before": min(ring.lead_in, 1.5),
        "novelty": min(ring.novelty, 1.5) - 1,
        "glide": _log(ring.glide + 0.001, 0.0033, 0.15) + 4.5,
        "doubt of glide": _log(ring.glide_error, 3e-4, 0.02) + 5,
        "rival": math.sqrt(min(ring.rival, 4)),
        "rival's side": min(max(ring.rival_ratio - 1, -0.1), 0.1),
    }

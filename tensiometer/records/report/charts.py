"""The two plots, drawn as lines so that they print sharply. Neither needs color to be read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from tensiometer.records.model import Stage, StoredReading
from tensiometer.records.report.document import ACCENT, INK, MUTED, RULE, Color, Document, Style, Text
from tensiometer.records.report.dossier import name_of
from tensiometer.records.visits import VISIT
from tensiometer.units import Kind, UnitSystem, to_unit, unit_for

HEIGHT = 36.0
_BAND: Color = (211, 235, 218)
_WHITE: Color = (255, 255, 255)
_TICK = Style(6.5, color=MUTED)
_PEAK = Style(7, bold=True)
_LEFT, _TOP, _BOTTOM = 9.0, 4.5, 4.5  # room for the axes' numbers and the title
_SHOWN_DB = 70  # below this the spectrum is the room's noise
_DOT = 0.8


@dataclass(frozen=True)
class _Frame:
    """Maps values onto a rectangle of the page."""

    document: Document
    left: float
    width: float
    xs: tuple[float, float]
    ys: tuple[float, float]

    def x(self, value: float) -> float:
        return self.left + _LEFT + (self.width - _LEFT) * (value - self.xs[0]) / (self.xs[1] - self.xs[0])

    def y(self, value: float) -> float:
        share = (self.ys[1] - value) / (self.ys[1] - self.ys[0])
        return self.document.y + _TOP + (HEIGHT - _TOP - _BOTTOM) * min(max(share, 0), 1)

    def shade(self, x1: float, x2: float, y1: float, y2: float) -> None:
        x1, x2 = max(x1, self.xs[0]), min(x2, self.xs[1])
        if x1 < x2:
            self.document.fill(
                self.x(x1), self.y(y2), self.x(x2) - self.x(x1), self.y(y1) - self.y(y2), _BAND
            )

    def axes(self, title: str, x_ticks: Sequence[tuple[float, str]]) -> None:
        document, base = self.document, self.y(self.ys[0])
        left, right = map(self.x, self.xs)
        document.put(left, document.y, Text(title, Style(7, color=MUTED)))
        for value in round_steps(*self.ys):
            document.line(left, self.y(value), right, self.y(value), RULE, 0.1)
            document.put(left - 1, self.y(value) - _TICK.leading / 2, Text(f"{value:g}", _TICK), anchor=1)
        document.line(left, base, right, base, MUTED)
        for value, words in x_ticks:
            document.line(self.x(value), base, self.x(value), base + 0.8, MUTED)
            document.put(self.x(value), base + 0.9, Text(words, _TICK), anchor=0.5)

    def dot(self, x: float, y: float, *, filled: bool = True, confirmed: bool = True) -> None:
        pdf = self.document.pdf
        if not confirmed:
            self.document.put(self.x(x) + _DOT + 0.3, self.y(y) - _PEAK.leading / 2, Text("?", _PEAK))
        pdf.set_draw_color(*INK)
        pdf.set_line_width(0.25)
        pdf.set_fill_color(*(INK if filled else _WHITE))
        pdf.ellipse(self.x(x) - _DOT, self.y(y) - _DOT, 2 * _DOT, 2 * _DOT, "DF")


def round_steps(low: float, high: float) -> list[float]:
    """Three to six round values from `low` to `high`."""
    decade = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(decade * times for times in (1, 2, 5, 10) if (high - low) / (decade * times) <= 6)
    return [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


def draw_spectrum(
    document: Document, left: float, width: float, reading: StoredReading, top_hz: float
) -> None:
    """Levels below the highest peak, with the band shaded and the reading marked."""
    assert reading.spectrum
    title, marked_hz = f"Spectrum, {name_of(reading).lower()}", reading.frequency_hz
    if reading.spread_hz is not None:
        title, marked_hz = f"{title}, last position", reading.positions_hz[-1]
    frequencies, top = reading.spectrum.frequencies_hz, max(reading.spectrum.levels_db)
    levels = [level - top for level in reading.spectrum.levels_db]
    frame = _Frame(document, left, width, (0, top_hz), (-_SHOWN_DB, 14))
    if (target := reading.target) and target.min_frequency_hz and target.max_frequency_hz:
        frame.shade(target.min_frequency_hz, target.max_frequency_hz, *frame.ys)
    frame.axes(
        f"{title} (dB, Hz; band shaded)" if target else f"{title} (dB, Hz)",
        [(hz, f"{hz:g}") for hz in round_steps(*frame.xs)],
    )
    document.pdf.set_draw_color(*ACCENT)
    document.pdf.set_line_width(0.2)
    document.pdf.polyline([(frame.x(hz), frame.y(db)) for hz, db in zip(frequencies, levels, strict=True)])
    beside = sorted(range(len(levels)), key=lambda index: abs(frequencies[index] - marked_hz))[:2]
    nearest = max(beside, key=levels.__getitem__)
    frame.dot(marked_hz, levels[nearest])
    label = Text(f"{marked_hz:.1f} Hz{'' if reading.confirmed else '?'}", _PEAK)
    document.put(frame.x(marked_hz), frame.y(levels[nearest]) - 4.5, label, anchor=0.5)


def draw_history(
    document: Document, left: float, width: float, readings: Sequence[StoredReading], units: UnitSystem
) -> None:
    """Each reading with its uncertainty, on the band it was judged against. In Hz if any lacks a tension."""
    kind = Kind.FORCE if all(reading.tension_n for reading in readings) else Kind.FREQUENCY
    unit = unit_for(kind, units)
    points = [[to_unit(value or 0.0, kind, unit) for value in _figures(each, kind)] for each in readings]
    extremes = [y for value, spread, *band in points for y in (value - spread, value + spread, *band) if y]
    room = 0.12 * (max(extremes) - min(extremes)) or 0.1 * max(extremes)
    times = [reading.measured_at.timestamp() for reading in readings]
    lead = 0.06 * (times[-1] - times[0]) or 60
    frame = _Frame(
        document,
        left,
        width,
        (times[0] - lead, times[-1] + lead),
        (max(min(extremes) - room, 0), max(extremes) + room),
    )
    changes = [later - min(lead, later - earlier) / 2 for earlier, later in pairwise(times)]
    edges = pairwise([frame.xs[0], *changes, frame.xs[1]])
    for (start, end), (_, _, low, high) in zip(edges, points, strict=True):
        frame.shade(start, end, low, high)
    quantity = "Tension" if kind is Kind.FORCE else "Frequency"
    doubt = "" if all(reading.confirmed for reading in readings) else "    ? unconfirmed"
    frame.axes(
        f"{quantity} in {unit}    ○ as-found    ● as-left{doubt}    shaded: the band", _time_ticks(times)
    )
    for time, reading, (value, spread, _, _) in zip(times, readings, points, strict=True):
        document.line(
            frame.x(time), frame.y(value - spread), frame.x(time), frame.y(value + spread), INK, 0.2
        )
        frame.dot(time, value, filled=reading.stage is Stage.AS_LEFT, confirmed=reading.confirmed)


def _figures(reading: StoredReading, kind: Kind) -> tuple[float | None, ...]:
    """The value, its uncertainty, and the band's two ends."""
    target = reading.target
    if kind is Kind.FORCE:
        band = (target.min_tension_n, target.max_tension_n) if target else (None, None)
        return reading.tension_n, reading.uncertainty_n, *band
    band = (target.min_frequency_hz, target.max_frequency_hz) if target else (None, None)
    return reading.frequency_hz, reading.uncertainty_hz, *band


def _time_ticks(times: Sequence[float]) -> list[tuple[float, str]]:
    """The times of the readings themselves, newest first, as many as fit side by side."""
    duration_s = times[-1] - times[0]
    pattern = "%H:%M" if duration_s <= VISIT.total_seconds() else "%Y-%m-%d"
    ticks: list[tuple[float, str]] = []
    for time in reversed(times):
        words = datetime.fromtimestamp(time).strftime(pattern)
        if not ticks or (ticks[-1][0] - time > duration_s / 8 and words != ticks[-1][1]):
            ticks.append((time, words))
    return ticks

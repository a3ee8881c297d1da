"""What the meter says in each situation, as plain values, apart from how it is drawn."""

from dataclasses import dataclass, replace

from tensiometer.analysis import Refusal
from tensiometer.drive import Drive, Verdict
from tensiometer.meter import InputTrouble, Reading
from tensiometer.meter.present import frequency_text, tension_text
from tensiometer.tui import keys
from tensiometer.tui.listener import State
from tensiometer.tui.widgets.digits import Figure
from tensiometer.tui.widgets.text import VERDICTS
from tensiometer.units import Kind, UnitSystem, format_quantity, unit_for

# Long enough to put down a wrench and look; after that the belt may have been touched, or be another one.
FRESH_FOR_S = 120.0
# Someone who has been tapping this long with no result needs to hear why.
EXPLAIN_AFTER_S = 15.0
# An unreadable sound this long after the last tap is a new try, or a wrench: the belt may have changed.
NEW_TRY_AFTER_S = 10.0
ENOUGH_TAPS = 3

HOW_TO_TAP = (
    "Stop the drive and lock it out. Hold the microphone 1 cm (1/2 in) from the middle of the longest span "
    "and tap the span three times. No key is needed."
)
LET_IT_RING = (
    "Let it ring. A low, slow or very loud tap takes longer to read, and another would cut it short."
)
_TONES = {Verdict.LOOSE: "warning", Verdict.OK: "success", Verdict.TIGHT: "error"}
_SIGNS = {Verdict.LOOSE: "▲", Verdict.OK: "✓", Verdict.TIGHT: "▼"}


@dataclass(frozen=True)
class Note:
    text: str
    style: str = ""


@dataclass(frozen=True, kw_only=True)
class Situation:
    """All that bears on the display. `held`: the microphone has been closed since the reading."""

    reading: Reading
    state: State = State.LISTENING
    microphone_trouble: str = ""
    input_trouble: InputTrouble | None = None
    rejection: Refusal | None = None
    rejection_after_s: float = 0.0  # since the newest tap
    ringing: bool = False
    held: bool = False
    age_s: float = 0.0
    listened_s: float = 0.0

    @property
    def stale(self) -> bool:
        return self.held or self.age_s > FRESH_FOR_S


@dataclass(frozen=True, kw_only=True)
class Display:
    """`tone` is `success`, `warning` or `error` only for a verdict that can be acted on now."""

    figures: tuple[Figure, ...]
    headline: str
    tone: str
    lit: bool = False
    pointer_hz: float | None = None
    notes: tuple[Note, ...] = ()


def display(situation: Situation, units: UnitSystem) -> Display:
    reading = situation.reading
    if reading.frequency_hz is not None:
        shown = _measured(situation, reading.frequency_hz, units)
    elif reading.candidates_hz:
        shown = _octave_in_doubt(reading, units)
    else:
        shown = _nothing_yet(situation, units)
    notes = [
        *_input_notes(situation),
        *shown.notes,
        *(Note(f"! {warning}", "$text-warning") for warning in reading.warnings),
    ]
    return replace(shown, notes=tuple(notes))


def age_text(age_s: float) -> str:
    if age_s < 10:
        return "just now"
    if age_s < 60:
        return f"{age_s // 10 * 10:.0f} s ago"
    return f"{age_s // 60:.0f} min ago" if age_s < 2 * 3600 else f"{age_s // 3600:.0f} h ago"


def _input_notes(situation: Situation) -> list[Note]:
    if situation.state is State.TROUBLE:
        retry = f"It is tried again by itself; {keys.LISTEN} picks another."
        return [Note(f"{situation.microphone_trouble} {retry}", "$text-error")]
    return [Note(situation.input_trouble.message, "$text-error")] if situation.input_trouble else []


def _hz_figure(frequency_hz: float, caption: str) -> Figure:
    return Figure(f"{frequency_hz:.{1 if frequency_hz < 999.95 else 0}f}", "Hz", caption)


def _measured(situation: Situation, frequency_hz: float, units: UnitSystem) -> Display:
    reading = situation.reading
    taps = f"{reading.taps_used} tap{'s' * (reading.taps_used != 1)}"
    spread = frequency_text(frequency_hz, reading.uncertainty_hz).partition(" ")[2]
    figures = [_hz_figure(frequency_hz, f"{spread} · {taps} · {age_text(situation.age_s)}")]
    if reading.tension_n:
        number, _, spread = tension_text(reading.tension_n, reading.uncertainty_n, units).partition(" ")
        force = _deflection(reading.drive, reading.tension_n, units)
        figures.append(Figure(number, unit_for(Kind.FORCE, units), f"{spread} · {force}"))
    notes = []
    if situation.ringing:
        notes.append(Note(LET_IT_RING))
    elif situation.rejection:
        notes.append(Note(f"The last sound gave no number. {situation.rejection.message}", "$text-warning"))
    doubtful = Display(figures=tuple(figures), headline="", tone="neutral", notes=tuple(notes))
    if reading.tap_again:
        newest = format_quantity(reading.taps[-1].frequency_hz, Kind.FREQUENCY)
        return replace(doubtful, headline=f"TAP AGAIN · the last tap was {newest}", tone="attention")
    if situation.stale:
        cure = (
            "the microphone is not listening" if situation.state is State.TROUBLE else "tap for a fresh one"
        )
        return replace(doubtful, headline=f"OLD READING · {cure}")
    if situation.rejection and situation.rejection_after_s > NEW_TRY_AFTER_S:
        return replace(doubtful, headline="TAP AGAIN · this is from before the last sound", tone="attention")
    headline, tone = _verdict(reading, units)
    return replace(doubtful, headline=headline, tone=tone, lit=True, pointer_hz=frequency_hz)


def _verdict(reading: Reading, units: UnitSystem) -> tuple[str, str]:
    target = reading.drive.target
    more = " · tap again to confirm" if reading.taps_used < ENOUGH_TAPS else ""
    if reading.verdict is None or target is None or target.frequency_hz is None:
        return f"{'No target to judge by' if reading.tension_n else 'Frequency only'}{more}", "neutral"
    aim = format_quantity(target.frequency_hz, Kind.FREQUENCY)
    if target.tension_n:
        aim += f" ({format_quantity(target.tension_n, Kind.FORCE, units)})"
    link = (
        "aim for"
        if reading.verdict is not Verdict.OK
        else "near the edge, target"
        if reading.near_edge
        else "target"
    )
    return f"{_SIGNS[reading.verdict]} {VERDICTS[reading.verdict][0]} · {link} {aim}{more}", _TONES[
        reading.verdict
    ]


def _deflection(drive: Drive, tension_n: float, units: UnitSystem) -> str:
    force = format_quantity(drive.force_n(tension_n), Kind.FORCE, units)
    return f"{force} at {format_quantity(drive.deflection_m or 0.0, Kind.LENGTH, units)}"


def _octave_in_doubt(reading: Reading, units: UnitSystem) -> Display:
    figures = []
    for word, candidate_hz in zip(("either", "or"), reading.candidates_hz, strict=False):
        if tension_n := reading.drive.tension_n(candidate_hz):
            tension = format_quantity(tension_n, Kind.FORCE, units)
            word = f"{word} {tension} · {_deflection(reading.drive, tension_n, units)}"
        figures.append(_hz_figure(candidate_hz, word))
    notes = (Note(f"{reading.advice} {Refusal.OCTAVE_IN_DOUBT.cure}"),)
    return Display(
        figures=tuple(figures), headline="OCTAVE IN DOUBT · no verdict", tone="attention", notes=notes
    )


def _nothing_yet(situation: Situation, units: UnitSystem) -> Display:
    reading = situation.reading
    figures = [Figure("--.-", "Hz")]
    if not reading.drive.needs_for_tension:
        figures.append(Figure("---", unit_for(Kind.FORCE, units)))
    blank = Display(figures=tuple(figures), headline="TAP THE BELT", tone="ready", notes=(Note(HOW_TO_TAP),))
    if situation.state is State.TROUBLE:
        return replace(blank, headline="NOT LISTENING", tone="attention", notes=())
    if situation.state in (State.OPENING, State.OFF):
        return replace(blank, headline="Opening the microphone…", tone="neutral")
    if situation.input_trouble is InputTrouble.SILENT:
        return replace(blank, headline="NO SOUND", tone="attention", notes=())
    if situation.ringing:
        return replace(blank, headline="STILL RINGING · wait", tone="neutral", notes=(Note(LET_IT_RING),))
    refusal = reading.refusal if reading.taps else situation.rejection
    if refusal and refusal is not Refusal.NO_TAPS:
        headline = f"NO READING · {refusal.cause}"
        return replace(blank, headline=headline, tone="attention", notes=(Note(refusal.cure),))
    if situation.listened_s > EXPLAIN_AFTER_S and reading.refusal not in (None, Refusal.NO_TAPS):
        return replace(blank, notes=(Note(f"Nothing yet. {reading.reason}"),))
    return blank

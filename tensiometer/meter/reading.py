"""What the meter says. The frequency is settled before the drive is looked at, so no target can pull it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from statistics import fmean
from typing import Self

from tensiometer.analysis import FULL_RANGE_HZ, Refusal, Rejection, Role, Tap, Tone, agree
from tensiometer.drive import Drive, Verdict
from tensiometer.drive.checks import check_usual
from tensiometer.drive.notes import Notes
from tensiometer.drive.present import common_json
from tensiometer.units import Kind, UnitSystem, format_quantity

_ACTIONS = {Verdict.LOOSE: "Tighten", Verdict.TIGHT: "Loosen"}
# Our own limit: 10 % in frequency is 20 % in tension, the whole width of the default band.
LARGE_SPREAD = 0.10
UNCONFIRMED = "Unconfirmed: this rests on one tap. Tap again before you act on it."


class Status(StrEnum):
    OK = "ok"
    NO_READING = "no_reading"
    ERROR = "error"


@dataclass(frozen=True, kw_only=True)
class Reading:
    """A frequency and all that follows from it, or the reason for having none. Uncertainties are 95 %."""

    drive: Drive
    frequency_hz: float | None = None
    uncertainty_hz: float | None = None
    reason: str | None = None
    """Cause and cure, when there is no frequency."""
    refusal: Refusal | None = None
    is_error: bool = False
    """The file or the microphone failed, rather than the tap."""
    taps: tuple[Tap, ...] = ()
    roles: tuple[Role, ...] = ()
    """What became of each tap."""
    candidates_hz: tuple[float, ...] = ()
    """What the frequency may be, rising, when it is in doubt."""
    confirmed: bool = False
    """Two or more taps agree, at every position. A number that is not confirmed is provisional."""
    confidence: float | None = None
    """How likely it is that the frequency is right."""
    picked_from_hz: tuple[float, ...] = ()
    """The candidates, if the technician picked the frequency among them."""
    positions: int = 1
    """At how many angles of the drive the span is to be read. With several, the frequency is their mean."""
    positions_hz: tuple[float, ...] = ()
    """What each of several positions has read."""
    turns_s: tuple[float, ...] = ()
    """When each position after the first begins."""
    unread_s: tuple[float, ...] = ()
    """The times of the sudden sounds that gave no tap, yet were weighed."""
    tap_again: bool = False
    """The newest tap disagrees with the reading: a stray, or the first after retensioning."""
    from_harmonics: bool = False
    steady: bool = False
    """It is of a continuous tone rather than of taps."""
    range_hz: tuple[float, float] = FULL_RANGE_HZ
    sound_warnings: tuple[str, ...] = ()
    """Those of `warnings` that are about the sound, not the drive."""

    @property
    def status(self) -> Status:
        if self.is_error:
            return Status.ERROR
        return Status.NO_READING if self.frequency_hz is None else Status.OK

    @property
    def taps_used(self) -> int:
        return self.roles.count(Role.USED)

    @property
    def onsets_s(self) -> tuple[float, ...]:
        return (*(tap.time_s for tap in self.taps), *self.unread_s)

    @property
    def provisional(self) -> bool:
        """Whether there is a number that one more tap has yet to confirm."""
        return self.frequency_hz is not None and not self.confirmed

    @property
    def picked(self) -> bool:
        return bool(self.picked_from_hz)

    @property
    def spread_hz(self) -> float | None:
        """From the lowest position to the highest."""
        return max(self.positions_hz) - min(self.positions_hz) if len(self.positions_hz) > 1 else None

    @property
    def tension_n(self) -> float | None:
        return self.drive.tension_n(self.frequency_hz) if self.frequency_hz else None

    @property
    def uncertainty_n(self) -> float | None:
        if self.frequency_hz is None:
            return None
        return self.drive.tension_uncertainty_n(self.frequency_hz, self.uncertainty_hz or 0.0)

    @property
    def force_n(self) -> float | None:
        """The deflection force at `drive.deflection_m`."""
        return self.drive.force_n(self.tension_n) if self.tension_n else None

    @property
    def verdict(self) -> Verdict | None:
        return self.drive.verdict(self.frequency_hz) if self.frequency_hz else None

    @property
    def near_edge(self) -> bool:
        """Whether the uncertainty reaches across an edge of the band, and so could turn the verdict."""
        if self.frequency_hz is None or self.verdict is None:
            return False
        ends_hz = (self.frequency_hz * (1 + side) for side in (-self._doubt, self._doubt))
        return any(self.drive.verdict(end_hz) != self.verdict for end_hz in ends_hz)

    @property
    def on_target(self) -> bool:
        """Whether it is as close to the target as can be told."""
        target_hz = self.drive.target and self.drive.target.frequency_hz
        return bool(target_hz and self.frequency_hz and abs(self.frequency_hz / target_hz - 1) <= self._doubt)

    @property
    def _doubt(self) -> float:
        """The uncertainty against the band, as a share of the frequency."""
        if self.tension_n and self.uncertainty_n and not self.drive.spec.target_frequency_hz:
            return self.uncertainty_n / self.tension_n / 2  # a band set in N also rests on mass and span
        return (self.uncertainty_hz or 0.0) / self.frequency_hz if self.frequency_hz else 0.0

    @property
    def advice(self) -> str | None:
        """What to do next with the belt."""
        if self.candidates_hz:
            return self._about_the_doubt()
        target = self.drive.target
        if self.verdict is None or target is None or target.frequency_hz is None:
            return None
        aim = format_quantity(target.frequency_hz, Kind.FREQUENCY)
        if self.verdict is Verdict.OK:
            return f"The tension is within the band (target {aim})."
        return f"{_ACTIONS[self.verdict]} the belt: aim for {aim}."

    @property
    def warnings(self) -> tuple[str, ...]:
        notes = Notes(UnitSystem.METRIC, [self._about_the_edge()] if self.near_edge else [])
        check_usual("tension", self.tension_n, notes)
        return tuple(
            dict.fromkeys((*self.sound_warnings, *self._caveats(), *notes.warnings, *self.drive.warnings))
        )

    def with_warnings(self, *warnings: str) -> Self:
        return replace(self, sound_warnings=tuple(dict.fromkeys((*self.sound_warnings, *warnings))))

    def as_error(self, reason: str) -> Self:
        """What was heard before a failure, with no number that could pass for a finished reading."""
        return replace(
            self,
            frequency_hz=None,
            uncertainty_hz=None,
            candidates_hz=(),
            confirmed=False,
            refusal=None,
            reason=reason,
            is_error=True,
        )

    def as_json(self) -> dict[str, object]:
        """The fields of `tensiometer measure --json`, but for those about files."""
        target = self.drive.target
        return {
            "status": self.status.value,
            "reason": self.reason,
            "frequency_hz": self.frequency_hz,
            "uncertainty_hz": self.uncertainty_hz,
            "tension_n": self.tension_n,
            "uncertainty_n": self.uncertainty_n,
            "deflection_force_n": self.force_n,
            "verdict": self.verdict and self.verdict.value,
            "confirmed": self.confirmed,
            "confidence": self.confidence,
            "picked": self.picked,
            "positions_hz": list(self.positions_hz),
            "spread_hz": self.spread_hz,
            "near_edge": self.near_edge,
            "advice": self.advice,
            "target_frequency_hz": target and target.frequency_hz,
            "min_frequency_hz": target and target.min_frequency_hz,
            "max_frequency_hz": target and target.max_frequency_hz,
            "candidates_hz": list(self.candidates_hz),
            "from_harmonics": self.from_harmonics,
            "taps": [
                {
                    "time_s": tap.time_s,
                    "frequency_hz": tap.frequency_hz,
                    "uncertainty_hz": tap.uncertainty_hz,
                    "role": role.value,
                }
                for tap, role in zip(self.taps, self.roles, strict=True)
            ],
            **common_json(self.drive),
            "warnings": list(self.warnings),
        }

    def _about_the_edge(self) -> str:
        """Some makers aim close to an edge, and a belt that is already there needs no adjusting."""
        doubt = "The uncertainty straddles an edge of the band, so the verdict is not certain."
        if self.on_target:
            return f"{doubt} The belt is as close to its target as can be told."
        return f"{doubt} Adjust toward the target and tap again."

    def _about_the_doubt(self) -> str:
        times = (self.candidates_hz[-1] / self.candidates_hz[0]) ** 2
        stake = f"{times:.0f} times the" if times > 2.95 else f"{(times - 1) * 100:.0f} % more"
        return f"It is {_either(self.candidates_hz)}, which is {stake} tension. Do not adjust the belt yet."

    def _caveats(self) -> list[str]:
        if self.frequency_hz is None:
            return []
        caveats = [UNCONFIRMED] if self.provisional else []
        if self.picked:
            caveats.append(f"Picked by the technician: the meter heard {_either(self.picked_from_hz)}.")
        if varies_with_turning(self.positions_hz):
            more = (max(self.positions_hz) / min(self.positions_hz)) ** 2 - 1
            caveats.append(
                f"The tension changes by {more * 100:.0f} % as the drive turns. "
                "Check for an eccentric or worn pulley, or a bent shaft."
            )
        return caveats


def varies_with_turning(positions_hz: Sequence[float]) -> bool:
    """Whether readings around a turn of the drive lie so far apart that they point to a pulley."""
    return bool(positions_hz) and max(positions_hz) - min(positions_hz) > LARGE_SPREAD * fmean(positions_hz)


def _either(frequencies_hz: Sequence[float]) -> str:
    return " or ".join(format_quantity(hz, Kind.FREQUENCY) for hz in frequencies_hz)


def read_taps(
    taps: Sequence[Tap],
    drive: Drive,
    *,
    left_out: Collection[int] = (),
    unread: Sequence[Rejection] = (),
    picked_hz: float | None = None,
) -> Reading:
    """One reading of `taps`, oldest first, without those whose index is in `left_out`."""
    agreement = unpicked = agree(taps, left_out=left_out, unread=unread)
    if picked_hz and unpicked.candidates_hz:
        agreement = agree(taps, left_out=left_out, unread=unread, picked_hz=picked_hz)
    return Reading(
        drive=drive,
        frequency_hz=agreement.frequency_hz,
        uncertainty_hz=agreement.uncertainty_hz,
        reason=agreement.refusal.message if agreement.refusal else None,
        refusal=agreement.refusal,
        taps=agreement.taps,
        roles=agreement.roles,
        candidates_hz=agreement.candidates_hz,
        confirmed=agreement.confirmed,
        confidence=agreement.confidence,
        picked_from_hz=unpicked.candidates_hz if agreement.picked else (),
        unread_s=tuple(each.time_s for each in unread),
        tap_again=agreement.tap_again,
        from_harmonics=agreement.from_harmonics,
        sound_warnings=agreement.warnings,
    )


def read_tone(tone: Tone | None, drive: Drive, why_nothing: Refusal) -> Reading:
    if tone is None:
        return Reading(drive=drive, reason=why_nothing.message, refusal=why_nothing, steady=True)
    return Reading(
        drive=drive,
        frequency_hz=tone.frequency_hz,
        uncertainty_hz=tone.uncertainty_hz,
        steady=True,
        confirmed=True,
    )

"""What the report says about one drive, apart from how it looks."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose

from tensiometer.drive import FIELDS, Drive, Target, Verdict, resolve
from tensiometer.errors import TensiometerError
from tensiometer.meter.reading import varies_with_turning
from tensiometer.records.checklists import Run, load_runs
from tensiometer.records.checklists.run import damaged_runs
from tensiometer.records.damage import named
from tensiometer.records.model import SavedDrive, Stage, StoredReading
from tensiometer.records.present import described
from tensiometer.records.store import Store
from tensiometer.records.text import counted
from tensiometer.records.visits import BeltSet, belt_set
from tensiometer.units import Kind, UnitSystem, format_quantity

# Figures closer than this print alike, so a change in them is not worth a warning.
_SAME_FIGURE = 5e-4


@dataclass(frozen=True)
class Outcome:
    words: str
    good: bool | None  # None: nothing can be said either way


@dataclass(frozen=True, kw_only=True)
class Dossier:
    saved: SavedDrive
    drive: Drive | None  # as now saved; None if it no longer resolves, as when its catalog is gone
    readings: list[StoredReading]  # all that count, oldest first
    voided: list[StoredReading]
    sets: dict[Stage, BeltSet]  # of the newest visit
    runs: list[Run]  # oldest first
    gaps: list[str]  # evidence that should be there and is not
    damaged: bool  # a reading that may be the newest cannot be read

    @property
    def shown(self) -> list[StoredReading]:
        """The as-found and as-left readings."""
        return [reading for belts in self.sets.values() for reading in belts.readings]

    @property
    def final(self) -> BeltSet | None:
        """The belts as they were last read."""
        return self.sets[self.readings[-1].stage] if self.readings else None

    @property
    def target(self) -> Target | None:
        """The one that the last reading was judged against, or with no reading the present one."""
        holder = self.readings[-1] if self.readings else self.drive
        return holder.target if holder else None

    @property
    def outcome(self) -> Outcome:
        belts = self.final
        if belts is None:
            return Outcome("No reading counts" if self.voided or self.damaged else "Not measured", None)
        verdicts = {reading.verdict for reading in belts.readings if reading.confirmed}
        faults = faults_among(verdicts)
        faults += ["uneven set"] if belts.matched is False and belts.confirmed else []
        if faults:
            return Outcome(", ".join(faults).capitalize(), False)
        if not belts.confirmed:
            return Outcome("Unconfirmed: one tap only", None)
        if belts.unread:
            return Outcome(f"Only {len(belts.readings)} of {belts.belt_count} belts read", None)
        if None in verdicts:
            return Outcome("No band to judge by", None)
        if any(varies_with_turning(reading.positions_hz) for reading in belts.readings):
            return Outcome("In band, but the tension varies as the drive turns", None)
        if self.changes(self.readings[-1]):
            return Outcome("In band, but the drive data has changed", None)
        if self.damaged:
            return Outcome("In band, but a later reading is damaged", None)
        if self.saved.belt_written or self.saved.rivals:
            return Outcome("In band, but the drive data is not settled", None)
        if not self.readings[-1].refit:
            return Outcome("In band", True)
        own = {self.drive.verdict(each.frequency_hz) for each in belts.readings} if self.drive else set()
        if faults := faults_among(own):
            return Outcome(f"Restored as found, but {', '.join(faults)} for the drive's own band", False)
        return Outcome("Restored as found", True)

    def changes(self, reading: StoredReading, units: UnitSystem = UnitSystem.METRIC) -> list[str]:
        """How the drive as now saved differs from the one that `reading` was taken with."""
        then, now = described(reading.spec, units), described(self.saved.spec, units)
        pairs = [
            (field.label, *(values.get(field, "not given") for values in (then, now)))
            for field in FIELDS
            if then.get(field) != now.get(field)
        ]
        if self.drive and not pairs:  # described alike, but a catalog may have changed
            aimed = reading if reading.refit else self.drive
            figures = (
                ("Span", reading.span_m, self.drive.span_m, Kind.LENGTH),
                ("Mass", reading.mass_kg_m, self.drive.mass_kg_m, Kind.MASS_PER_LENGTH),
                ("Target", _aim_hz(reading.target), _aim_hz(aimed.target), Kind.FREQUENCY),
            )
            pairs = [
                (label, *(format_quantity(value, kind, units) if value else "none" for value in (old, new)))
                for label, old, new, kind in figures
                if not isclose(old or 0, new or 0, rel_tol=_SAME_FIGURE)
            ]
        return [f"{label} was {old}, is now {new}" for label, old, new in pairs]

    def warnings(self) -> list[str]:
        """Those frozen with the readings, each once, or with no reading those of the drive."""
        shown = self.shown
        sentences = [
            scope_of([each for each in shown if warning in each.warnings], shown) + warning
            for warning in dict.fromkeys(warning for reading in shown for warning in reading.warnings)
        ]
        unread = self.drive.warnings if self.drive and not self.readings else ()
        return list(dict.fromkeys((*sentences, *unread, *self.gaps)))


def gather(store: Store, saved: SavedDrive, units: UnitSystem) -> Dossier:
    past = store.history(saved)
    readings = past.readings
    sets = {stage: belts for stage in Stage if (belts := belt_set(readings, stage))}
    damaged = [*past.damaged, *damaged_runs(store, saved)]
    gaps = [
        *saved.doubts,
        *([f"{named(damaged)} The report leaves out what cannot be read."] if damaged else []),
    ]
    try:
        drive = resolve(saved.spec, units=units)
    except TensiometerError as error:
        drive = None
        gaps.append(f"The drive's figures cannot be worked out at present. {error}")
    if lost := sum(bool(each.recording and not each.recording.is_file()) for each in readings):
        gaps.append(f"The recording of {counted(lost, 'reading')} is missing. The stored results are intact.")
    return Dossier(
        saved=saved,
        drive=drive,
        readings=readings,
        voided=past.voided,
        sets=sets,
        runs=_worth_printing(load_runs(store, saved)),
        gaps=gaps,
        damaged=any(
            not (each.at and readings and each.at < readings[-1].measured_at) for each in past.damaged
        ),
    )


def _worth_printing(runs: list[Run]) -> list[Run]:
    """Each checklist's newest run, and its last finished one, which a false start must not hide."""
    kept: list[Run] = []
    for run in runs:
        if not any(newer.key == run.key and (newer.finished_at or not run.finished_at) for newer in kept):
            kept.append(run)
    return kept[::-1]


def name_of(reading: StoredReading) -> str:
    stage = reading.stage.value.capitalize()
    return f"{stage}, belt {reading.belt_number}" if reading.belt_count > 1 else stage


def scope_of(some: Sequence[StoredReading], shown: Sequence[StoredReading]) -> str:
    """Leads a sentence that holds for only `some` of the readings. A whole stage is named as one."""
    if len(some) == len(shown):
        return ""
    partial = {each.stage for each in shown if each not in some}
    names = (name_of(each) if each.stage in partial else each.stage.capitalize() for each in some)
    return f"{'; '.join(dict.fromkeys(names))}: "


def faults_among(verdicts: set[Verdict | None]) -> list[str]:
    return [verdict.value for verdict in (Verdict.LOOSE, Verdict.TIGHT) if verdict in verdicts]


def _aim_hz(target: Target | None) -> float | None:
    return target.frequency_hz if target else None

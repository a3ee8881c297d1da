"""A source and a drive make a reading."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tensiometer.analysis import (
    FULL_RANGE_HZ,
    Analyzer,
    Refusal,
    Rejection,
    Role,
    Spectrum,
    SteadyAnalyzer,
    Tap,
    agree,
)
from tensiometer.audio import Block, Clip, Gap, Source
from tensiometer.audio.level import InputTrouble, LevelMonitor
from tensiometer.audio.outline import Outline
from tensiometer.audio.tape import Tape
from tensiometer.drive import Drive, DriveSpec, resolve
from tensiometer.meter.reading import Reading, read_tone
from tensiometer.meter.takes import Take, splice
from tensiometer.meter.tally import ENOUGH_TAPS, TOO_SOON_TO_TURN_S, Tally


class Meter:
    """Listens to a source and holds the reading so far, in bounded memory.

    One thread calls `run` or iterates `steps`; any other may read the meter, swap its drive, and clear or
    leave out taps, during the run and after it. Whoever opened the source closes it.
    """

    def __init__(
        self,
        source: Source,
        drive: Drive | None = None,
        *,
        range_hz: tuple[float, float] = FULL_RANGE_HZ,
        steady: bool = False,
        positions: int = 1,
        enough_taps: int = ENOUGH_TAPS,
        outline: Outline | None = None,
        watched: bool = False,
    ) -> None:
        self._watched = watched and source.live
        self.source = source
        self.revision = 0
        """Goes up whenever the reading may have changed."""
        self.elapsed_s = 0.0
        self.cut_off = False
        """Whether sound has stopped coming. A source says so with one gap after another."""
        self.last_rejection: Rejection | None = None
        """The newest sudden sound that gave no frequency, until a good tap follows it."""
        self.glimpse: Tap | None = None
        """A live first tap, from too little of its sound to be kept. It is only for showing."""
        drive = drive or resolve(DriveSpec())
        self._tally = Tally(drive, live=source.live, positions=positions, enough=enough_taps)
        self._range_hz = range_hz
        self._outline = outline
        kind = SteadyAnalyzer if steady else Analyzer
        self._analyzer = kind(source.sample_rate, source.channels, range_hz=range_hz)
        grid_frames = self._analyzer.period_frames if isinstance(self._analyzer, Analyzer) else 1
        self._sound = Take(Tape(source.sample_rate, source.channels), grid_frames / source.sample_rate)
        self._earlier_sound: list[Take] = []
        self._earlier_warnings: tuple[str, ...] = ()
        self._monitor = LevelMonitor(source.sample_rate)
        self._cleared_at_s: float | None = None
        self._lock = threading.RLock()

    def run(self) -> Reading:
        """Listen until the source ends or is closed."""
        for _ in self.steps():
            pass
        return self.reading()

    def steps(self) -> Iterator[Sequence[Tap | Rejection]]:
        """Listen block by block, yielding what each one settled, which is mostly nothing."""
        after_gap = False
        for block in self.source.blocks():
            with self._lock:
                self.cut_off, after_gap = after_gap and isinstance(block, Gap), isinstance(block, Gap)
                self.cut_off &= self.source.live
                if isinstance(block, Gap):
                    self._analyzer.mark_gap()
                    found = []
                else:
                    found = self._take(self._feed(block))
                self._glimpse()
            if self.cut_off or not after_gap:
                yield found
        with self._lock:
            found = self._take(self._analyzer.finish() or [])
            self.glimpse = None
            if not self.source.live and self._tally.positions > 1:
                self._tally.divide(self._tally.positions)
            self.revision += 1
        yield found

    @property
    def drive(self) -> Drive:
        return self._tally.drive

    @drive.setter
    def drive(self, drive: Drive) -> None:
        with self._lock:
            self._tally.drive = drive
            self.revision += 1

    @property
    def position(self) -> int:
        """The position of the drive that is being read, counting from 1."""
        return self._tally.position

    @property
    def has_enough(self) -> bool:
        """Whether that position has the agreeing taps that were asked for."""
        with self._lock:
            return self._tally.has_enough

    @property
    def in_mid_round(self) -> bool:
        """Whether it has been reading several positions live, and more taps are wanted."""
        with self._lock:
            tally = self._tally
            done = tally.position == tally.positions and tally.has_enough
            return self.source.live and tally.positions > 1 and bool(tally.reading().taps) and not done

    def go_on_from(self, earlier: "Meter") -> None:
        """Take over the taps of a meter that has stopped. Call it before any other thread has this one."""
        self._lock = earlier._lock  # whoever still holds the earlier meter now shares the tally
        with self._lock:
            self._tally, times_s = earlier._tally, earlier._tally.bearing_s()
            self._sound.start_s = earlier._sound.start_s + earlier.elapsed_s + TOO_SOON_TO_TURN_S
            takes = (*earlier._earlier_sound, replace(earlier._sound, end_s=self._sound.start_s))
            self._earlier_sound = [take for take in takes if any(map(take.holds, times_s))]
            self._earlier_warnings = earlier._input_warnings()
            self.revision += 1

    @property
    def rejected_ago_s(self) -> float:
        """How long ago `last_rejection` was heard."""
        rejection = self.last_rejection
        return self._sound.start_s + self.elapsed_s - rejection.time_s if rejection else 0.0

    @property
    def level_db(self) -> float:
        """The level of a live source below full scale, falling slowly after each peak."""
        return self._monitor.level_db

    @property
    def trouble(self) -> InputTrouble | None:
        """Whether a live source is silent or clipping now."""
        return self._monitor.trouble

    @property
    def ringing(self) -> bool:
        """Whether a tap has been heard and needs more time. Another tap now would cut it short."""
        with self._lock:
            since_s = self._analyzer.ringing_since_s if isinstance(self._analyzer, Analyzer) else None
            return since_s is not None and since_s >= (self._cleared_at_s or 0.0)

    def may_report_within(self, time_s: float) -> bool:
        with self._lock:
            analyzer = self._analyzer
            return isinstance(analyzer, Analyzer) and analyzer.next_look_s < self.elapsed_s + time_s

    def live_spectrum(self) -> Spectrum:
        with self._lock:
            return self._analyzer.live_spectrum()

    def clear(self, *, positions: int | None = None) -> None:
        """Forget the taps so far, one that is still ringing included, as for the next belt."""
        with self._lock:
            self._tally.clear()
            self._tally.positions = positions or self._tally.positions
            self._earlier_sound, self._earlier_warnings = [], ()
            self._cleared_at_s = self.elapsed_s
            self.last_rejection = self.glimpse = None
            self.revision += 1

    def leave_out(self, time_s: float, left_out: bool = True) -> None:
        """Strike out the tap with this `time_s`, or bring it back."""
        with self._lock:
            self._tally.leave_out(time_s, left_out)
            self.revision += 1

    def drop_newest(self) -> bool:
        """Strike out the newest tap that still counts. False if there is none."""
        with self._lock:
            reading = self._tally.reading()
            heard = zip(reading.taps, reading.roles, strict=True)
            counting = [tap for tap, role in heard if role is not Role.LEFT_OUT]
            if counting:
                self.leave_out(counting[-1].time_s)
            return bool(counting)

    def pick(self, frequency_hz: float | None) -> None:
        """Settle a doubt in favor of this candidate. It has no effect on a reading that is not in doubt."""
        with self._lock:
            self._tally.pick(frequency_hz)
            self.revision += 1

    def divide(self, positions: int, turns_s: Sequence[float] | None = None) -> None:
        """Read a recording that has ended as that many positions, each beginning at a time in `turns_s`."""
        with self._lock:
            self._tally.divide(positions, turns_s)
            self.revision += 1

    def reading(self) -> Reading:
        with self._lock:
            if isinstance(self._analyzer, SteadyAnalyzer):
                reading = read_tone(self._analyzer.tone(), self.drive, self._why_nothing())
            else:
                reading = self._tally.reading()
                if reading.refusal is Refusal.NO_TAPS and not reading.taps:
                    refusal = self._why_nothing()
                    reading = replace(reading, refusal=refusal, reason=refusal.message)
            if self.trouble is InputTrouble.SILENT and not self._monitor.heard_anything:
                reading = replace(reading, reason=InputTrouble.SILENT.message)
            return replace(reading, range_hz=self._range_hz).with_warnings(*self._input_warnings())

    def snapshot(self) -> tuple[Reading, Clip]:
        """The reading and its sound, to be saved together. Its times count from the clip's start.

        Long pauses, and sounds from before a retensioning, are cut. With no tap, it is the latest sound.
        """
        with self._lock:
            reading = self.reading()
            times_s = self._tally.bearing_s()
            if reading.taps:
                clip, placed = splice([*self._earlier_sound, self._sound], times_s)
            else:
                clip, placed = self._sound.latest(times_s)
        kept = [
            (tap, role) for tap, role in zip(reading.taps, reading.roles, strict=True) if tap.time_s in placed
        ]
        turns_s = (min((placed[at] for at in placed if at >= turn), default=None) for turn in reading.turns_s)
        return replace(
            reading,
            taps=tuple(replace(tap, time_s=placed[tap.time_s]) for tap, _ in kept),
            roles=tuple(role for _, role in kept),
            unread_s=tuple(placed[time_s] for time_s in reading.unread_s if time_s in placed),
            turns_s=tuple(time_s for time_s in turns_s if time_s is not None),
        ), clip

    def _feed(self, block: Block) -> Sequence[Tap | Rejection]:
        self.elapsed_s += len(block) / self.source.sample_rate
        self._sound.tape.append(block)
        if self._outline:
            self._outline.feed(block, self.source.sample_rate)
        if self.source.live:
            self._monitor.feed(block)
        if isinstance(self._analyzer, SteadyAnalyzer):
            self.revision += 1
        return self._analyzer.feed(block) or []

    def _take(self, found: Sequence[Tap | Rejection]) -> list[Tap | Rejection]:
        cleared_at_s = self._cleared_at_s
        taken = [event for event in found if cleared_at_s is None or event.time_s >= cleared_at_s]
        if start_s := self._sound.start_s:
            taken = [replace(event, time_s=start_s + event.time_s) for event in taken]
        for event in taken:
            if isinstance(event, Tap):
                self.last_rejection = None
            elif event.notable:
                self.last_rejection = event
            for onset in self._tally.add(event):
                self._sound.keep(onset.time_s)
            self.revision += 1
        return taken

    def _glimpse(self) -> None:
        """Only a meter that someone watches is worth the work."""
        analyzer = self._analyzer
        wanted = self._watched and self._tally.is_empty
        tap = analyzer.glimpse() if wanted and isinstance(analyzer, Analyzer) else None
        if tap is not self.glimpse:
            shown = tap and tap.time_s >= (self._cleared_at_s or 0.0) and agree([tap]).frequency_hz
            self.glimpse = tap if shown else None

    def _why_nothing(self) -> Refusal:
        if self._cleared_at_s is None:
            return self._analyzer.why_nothing()
        return self.last_rejection.refusal if self.last_rejection else Refusal.NO_TAPS

    def _input_warnings(self) -> tuple[str, ...]:
        processing = self._analyzer.processing if isinstance(self._analyzer, Analyzer) else ()
        return (*self._earlier_warnings, *(each.message for each in processing), *self.source.warnings)

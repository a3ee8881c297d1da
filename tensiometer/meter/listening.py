"""A source and a drive make a reading."""

import math
import threading
from collections import deque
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
)
from tensiometer.audio import Block, Clip, Gap, Source
from tensiometer.audio.level import InputTrouble, LevelMonitor
from tensiometer.audio.outline import Outline
from tensiometer.audio.tape import Stretch, Tape
from tensiometer.drive import Drive, DriveSpec, resolve
from tensiometer.meter.reading import Reading, read_taps, read_tone

MOST_LIVE_TAPS = 100  # more than can bear on a reading
MOST_FILE_TAPS = 10_000  # a tap every two seconds for the longest file
LEAD_IN_S = 3.5  # the analysis learns the room from the sound before a tap, so a replay needs it too
RING_S = 4.0  # the longest that the analysis follows a tap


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
        outline: Outline | None = None,
    ) -> None:
        self.source = source
        self.revision = 0
        """Goes up whenever the reading may have changed."""
        self.elapsed_s = 0.0
        self.last_rejection: Rejection | None = None
        """The newest sudden sound that gave no frequency, until a good tap follows it."""
        self._drive = drive or resolve(DriveSpec())
        self._range_hz = range_hz
        self._outline = outline
        kind = SteadyAnalyzer if steady else Analyzer
        self._analyzer = kind(source.sample_rate, source.channels, range_hz=range_hz)
        self._tape = Tape(source.sample_rate, source.channels)
        self._monitor = LevelMonitor(source.sample_rate)
        self._taps: deque[Tap] = deque(maxlen=MOST_LIVE_TAPS if source.live else MOST_FILE_TAPS)
        self._left_out_s: set[float] = set()
        self._cleared_at_s: float | None = None
        self._lock = threading.RLock()

    def run(self) -> Reading:
        """Listen until the source ends or is closed."""
        for _ in self.steps():
            pass
        return self.reading()

    def steps(self) -> Iterator[Sequence[Tap | Rejection]]:
        """Listen block by block, yielding what each one settled, which is mostly nothing."""
        for block in self.source.blocks():
            with self._lock:
                if isinstance(block, Gap):
                    self._analyzer.mark_gap()
                    continue
                found = self._take(self._feed(block))
            yield found
        with self._lock:
            found = self._take(self._analyzer.finish() or [])
            self.revision += 1
        yield found

    @property
    def drive(self) -> Drive:
        return self._drive

    @drive.setter
    def drive(self, drive: Drive) -> None:
        with self._lock:
            self._drive = drive
            self.revision += 1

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

    def clear(self) -> None:
        """Forget the taps so far, one that is still ringing included, as for the next belt."""
        with self._lock:
            self._taps.clear()
            self._left_out_s.clear()
            self._cleared_at_s = self.elapsed_s
            self.last_rejection = None
            self.revision += 1

    def leave_out(self, time_s: float, left_out: bool = True) -> None:
        """Strike out the tap with this `time_s`, or bring it back."""
        with self._lock:
            self._left_out_s = self._left_out_s | {time_s} if left_out else self._left_out_s - {time_s}
            self.revision += 1

    def reading(self) -> Reading:
        with self._lock:
            if isinstance(self._analyzer, SteadyAnalyzer):
                reading = read_tone(self._analyzer.tone(), self._drive, self._why_nothing())
            else:
                left_out = {index for index, tap in enumerate(self._taps) if tap.time_s in self._left_out_s}
                why_nothing = Refusal.NO_TAPS if self._taps else self._why_nothing()
                reading = read_taps(list(self._taps), self._drive, left_out=left_out, why_nothing=why_nothing)
            if self.trouble is InputTrouble.SILENT and not self._monitor.heard_anything:
                reading = replace(reading, reason=InputTrouble.SILENT.message)
            return replace(reading, range_hz=self._range_hz).with_warnings(*self.source.warnings)

    def snapshot(self) -> tuple[Reading, Clip]:
        """The reading and its sound, to be saved together. Its tap times count from the clip's start.

        Long pauses, and taps from before a retensioning, are cut. With no taps, it is the latest sound.
        """
        with self._lock:
            reading = self.reading()
            heard = zip(reading.taps, reading.roles, strict=True)
            kept = [(tap, role) for tap, role in heard if role is not Role.SUPERSEDED]
            stretches = [self._stretch(tap) for tap, _ in kept] or [self._tape.recent()]
            clip, times_s = self._tape.cut(stretches, [tap.time_s for tap, _ in kept])
        placed = [
            (replace(tap, time_s=time_s), role)
            for (tap, role), time_s in zip(kept, times_s, strict=True)
            if time_s is not None
        ]
        taps, roles = [tap for tap, _ in placed], [role for _, role in placed]
        return replace(reading, taps=tuple(taps), roles=tuple(roles)), clip

    def _feed(self, block: Block) -> Sequence[Tap | Rejection]:
        self.elapsed_s += len(block) / self.source.sample_rate
        self._tape.append(block)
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
        for event in taken:
            self.last_rejection = event if isinstance(event, Rejection) else None
            if isinstance(event, Tap):
                self._taps.append(event)
                self._tape.keep(self._stretch(event))
            self.revision += 1
        return taken

    def _why_nothing(self) -> Refusal:
        if self._cleared_at_s is None:
            return self._analyzer.why_nothing()
        return self.last_rejection.refusal if self.last_rejection else Refusal.NO_TAPS

    def _stretch(self, tap: Tap) -> Stretch:
        """The sound a tap needs, cut on the analysis's own grid so that a replay sees the same frames."""
        assert isinstance(self._analyzer, Analyzer)  # no other kind finds taps
        grid_s = self._analyzer.period_frames / self.source.sample_rate
        first, last = math.floor((tap.time_s - LEAD_IN_S) / grid_s), math.ceil((tap.time_s + RING_S) / grid_s)
        return first * grid_s, last * grid_s

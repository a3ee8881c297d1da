"""`measure` with no file: listen until enough taps agree."""

import sys
import threading

from tensiometer import audio, paths
from tensiometer.analysis import FULL_RANGE_HZ, Refusal, Rejection, Tap
from tensiometer.analysis.agreement import MOST_USED
from tensiometer.audio.level import FLOOR_DB, WINDOWS_ENHANCEMENTS
from tensiometer.cli.measure.job import Job, Outcome, code_for, keep, show
from tensiometer.cli.measure.progress import StatusLine, interruption
from tensiometer.cli.output import ExitCode, note
from tensiometer.drive import DriveSpec, resolve
from tensiometer.errors import MicrophoneError
from tensiometer.meter import InputTrouble, Meter, Reading, Status
from tensiometer.units import Kind, format_quantity

TONE_HELD_S = 2.0  # a tone's frequency keeps sharpening after it is first heard
TONE_CHECK_S = 0.5
RING_OUT_S = 0.5  # saved sound goes on this long after the last tap is read, so that a replay has all of it
LEVEL_CELLS = 30


def measure_live(job: Job, *, device: str | None, taps: int, timeout_s: float) -> ExitCode:
    drive = job.drive or resolve(DriveSpec())
    name = job.history.drive.name if job.history else None
    with audio.c_messages_diverted(paths.home() / audio.LOG_NAME):
        try:
            source = audio.Microphone(device)
        except MicrophoneError as error:
            show(job, Outcome(reading=Reading(drive=drive).as_error(str(error)), code=ExitCode.MICROPHONE))
            return ExitCode.MICROPHONE
        with source, interruption() as interrupted:
            meter = Meter(source, drive, range_hz=job.range_hz or FULL_RANGE_HZ, steady=job.steady)
            reading = _Session(job, meter, taps, timeout_s, interrupted).listen()
    code = ExitCode.MICROPHONE if reading.is_error else code_for(reading)
    outcome = Outcome(reading=reading, code=code, drive_name=name)
    keep(job, meter, outcome, store=not interrupted.is_set())
    show(job, outcome)
    if sys.platform == "win32" and reading.status is Status.NO_READING:
        note(WINDOWS_ENHANCEMENTS)
    return outcome.code


class _Session:
    def __init__(
        self, job: Job, meter: Meter, taps: int, timeout_s: float, interrupted: threading.Event
    ) -> None:
        self._job = job
        self._meter = meter
        self._wanted = taps
        self._timeout_s = timeout_s
        self._interrupted = interrupted
        self._status = StatusLine()
        self._trouble: InputTrouble | None = None
        self._last_refusal: Refusal | None = None
        self._heard = 0
        self._checked_s = 0.0
        self._stop_at_s: float | None = None  # set once there is enough

    def listen(self) -> Reading:
        meter = self._meter
        times = "once" if self._wanted == 1 else f"{self._wanted} times"
        task = "Sound the tone." if self._job.steady else f"Tap the middle of the span {times}."
        note(f'Listening on "{meter.source.name}" for up to {self._timeout_s:g} s. Ctrl+C stops.\n{task}')
        try:
            for found in meter.steps():
                for event in found:
                    self._announce(event)
                self._watch_input()
                self._check_enough(news=bool(found))
                if self._stop_at_s is not None and meter.elapsed_s >= self._stop_at_s:
                    return meter.reading()
                if self._interrupted.is_set() or meter.elapsed_s >= self._timeout_s:
                    meter.source.close()  # the steps then end, after settling a tap that is still ringing
        except MicrophoneError as error:
            if self._stop_at_s is None:
                return meter.reading().as_error(str(error))
        finally:
            self._status.clear()
        return self._cut_short(meter.reading())

    def _check_enough(self, *, news: bool) -> None:
        now_s = self._meter.elapsed_s
        if self._job.steady and now_s >= self._checked_s + TONE_CHECK_S:
            self._checked_s = now_s
            heard = self._meter.reading().status is Status.OK
            self._stop_at_s = (self._stop_at_s or now_s + TONE_HELD_S) if heard else None
        elif news:
            ring_out_s = RING_OUT_S if self._job.save or self._job.history else 0.0
            self._stop_at_s = now_s + ring_out_s if self._is_enough(self._meter.reading()) else None

    def _is_enough(self, reading: Reading) -> bool:
        agreeing = reading.taps_used >= min(self._wanted, MOST_USED) and not reading.tap_again
        return agreeing and self._heard >= self._wanted

    def _cut_short(self, reading: Reading) -> Reading:
        if reading.status is not Status.OK or reading.steady or self._is_enough(reading):
            return reading
        return reading.with_warnings(
            f"Listening ended with only {reading.taps_used} of the {self._wanted} taps asked for."
        )

    def _announce(self, event: Tap | Rejection) -> None:
        if isinstance(event, Rejection):
            if event.refusal is not self._last_refusal:  # a loud room would fill the screen with these
                self._status.say(f"  Not counted. {event.refusal.message}")
            self._last_refusal = event.refusal
            return
        self._last_refusal = None
        self._heard += 1
        heard_hz = sorted(filter(None, (event.frequency_hz, event.alternative_hz)))
        frequency = " or ".join(format_quantity(hz, Kind.FREQUENCY) for hz in heard_hz)
        reading = self._meter.reading()
        remark = (
            f"  {reading.reason}" if reading.reason else "  Differs: tap again." if reading.tap_again else ""
        )
        self._status.say(f"  Tap {self._heard}: {frequency}{remark}")

    def _watch_input(self) -> None:
        trouble = self._meter.trouble
        if trouble and trouble is not self._trouble:
            self._status.say(f"  {trouble.message}")
        self._trouble = trouble
        if self._status.on_terminal:
            level_db = self._meter.level_db
            bar = "#" * round(LEVEL_CELLS * min(1.0, 1 - level_db / FLOOR_DB))
            left_s = max(0.0, self._timeout_s - self._meter.elapsed_s)
            remark = "still ringing: wait" if self._meter.ringing else f"{left_s:.0f} s left"
            self._status.show(f"  Input [{bar:<{LEVEL_CELLS}}] {level_db:3.0f} dB, {remark}")

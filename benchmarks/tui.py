"""What the listening app costs: `python -m benchmarks.tui`. It needs a POSIX terminal driver.

The real app runs in a pseudo-terminal on simulated 48 kHz sound, played in real time with a tap every two
seconds. Its processor time is taken from outside. Taps and keys are timed until their result reaches the
terminal.
"""

import fcntl
import os
import pty
import selectors
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import psutil
import soundfile

from tensiometer.analysis.simulate import simulate_taps

SIZES = ((80, 24), (120, 40), (200, 60))
RATE = 48000
LISTEN_S = 15.0
KEY_PRESSES = 15
# The sound that this tap needs ends just after a block begins, which is the longest wait.
FIRST_S = 1.015
PATIENCE_S = 60.0
MOST_OF_A_CORE = 0.40


class Terminal:
    """The app in a pseudo-terminal."""

    def __init__(self, recording: Path, columns: int, rows: int) -> None:
        self._fd, child_fd = pty.openpty()
        fcntl.ioctl(child_fd, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
        environment = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [sys.executable, "-m", "benchmarks.tui", str(recording)],
            stdin=child_fd,
            stdout=child_fd,
            stderr=child_fd,
            env=environment | {"TERM": "xterm-256color", "TENSIOMETER_HOME": str(recording.parent)},
        )
        os.close(child_fd)
        self._output = selectors.SelectSelector()
        self._output.register(self._fd, selectors.EVENT_READ)

    def read(self, limit_s: float, until: str | None = None) -> float:
        """Take the output for `limit_s`, or until the text shows. Returns the seconds that passed."""
        start, seen = time.monotonic(), b""
        while (left_s := start + limit_s - time.monotonic()) > 0:
            if self._output.select(left_s):
                seen = seen[-100:] + os.read(self._fd, 1 << 16)
                if until and until.encode() in seen:
                    return time.monotonic() - start
        if until:
            raise TimeoutError(f"The app never showed {until!r}.")
        return limit_s

    def press(self, key: str, until: str) -> float:
        os.write(self._fd, key.encode())
        return self.read(PATIENCE_S, until)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self._fd)


def measure(recording: Path, columns: int, rows: int) -> tuple[float, ...]:
    """Start-up in s, the share of a core, and in s the answers to a command, a screen key and a tap."""
    terminal = Terminal(recording, columns, rows)
    try:
        start_s = terminal.read(PATIENCE_S, "TAP THE BELT")
        terminal.read(PATIENCE_S, "used")
        process = psutil.Process(terminal.process.pid)
        before_s = sum(process.cpu_times()[:2])
        terminal.read(LISTEN_S)
        share = (sum(process.cpu_times()[:2]) - before_s) / LISTEN_S
        commands_s, screens_s, taps_s = [], [], []
        for _ in range(KEY_PRESSES):
            commands_s.append(terminal.press("\x0b", "left out"))  # Ctrl+K drops the newest tap
            terminal.press("\x0e", "No taps yet")  # Ctrl+N, which plays the taps again
            terminal.read(PATIENCE_S, "used")
            taps_s.append(time.monotonic() - float(recording.with_suffix(".started").read_text()) - FIRST_S)
        for _ in range(KEY_PRESSES):
            screens_s.append(terminal.press("\x1b[17~", "Deflection force"))  # F6
            terminal.read(0.3)
            terminal.press("\x1bOQ", "TIGHTEN")  # F2
            terminal.read(0.3)
        return start_s, share, median(commands_s), median(screens_s), median(taps_s), max(taps_s)
    finally:
        terminal.close()


def listen_to(recording: Path) -> None:
    from tensiometer.audio import Block, Gap, PacedSource, open_file
    from tensiometer.cli.launch import DEMO_DRIVE, run_app
    from tensiometer.drive import DriveSpec

    class Clocked(PacedSource):
        def blocks(self) -> Iterator[Block | Gap]:
            recording.with_suffix(".started").write_text(repr(time.monotonic()))
            return super().blocks()

    drive = DriveSpec.from_text(DEMO_DRIVE)
    run_app(open_source=lambda _device: Clocked(open_file(recording)), demo=drive)


def main() -> None:
    print(f"{'Terminal':<10}{'Start':>8}{'Core':>8}{'Command':>10}{'Screen':>10}{'Tap':>9}{'worst':>9}")
    with tempfile.TemporaryDirectory() as folder:
        recording = Path(folder) / "taps.wav"
        soundfile.write(recording, simulate_taps([78.9] * 30, RATE, first_s=FIRST_S, interval_s=2.0), RATE)
        for columns, rows in SIZES:
            start_s, share, command_s, screen_s, *taps_s = measure(recording, columns, rows)
            missed = "" if share < MOST_OF_A_CORE else f"  over the target of {MOST_OF_A_CORE:.0%}"
            size = f"{columns}x{rows}"
            keys = f"{command_s * 1e3:>7.0f} ms{screen_s * 1e3:>7.0f} ms"
            taps = "".join(f"{tap_s:>7.2f} s" for tap_s in taps_s)
            print(f"{size:<10}{start_s:>6.2f} s{share:>8.0%}{keys}{taps}{missed}")


if __name__ == "__main__":
    listen_to(Path(sys.argv[1])) if sys.argv[1:] else main()

"""How soon taps are reported: `python -m benchmarks.latency [FOLDER...]`.

Sound goes to the analysis in a microphone's blocks. A tap's delay is the sound needed after it, plus the work
on the last block. Each folder of sounds adds a row. `benchmarks.tui` times the whole way to the screen.
"""

import sys
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from benchmarks.analysis import LIVE_BLOCK, recordings
from benchmarks.cases import RATE, Cases
from tensiometer.analysis import Analyzer, Tap
from tensiometer.analysis.results import Floats

CASES = 100
# Of the time allowed for a reading, this much is left for the driver and the screen.
CHAIN_S = 0.06
CONFIRMED_S, CONFIRMED_CYCLES, PROVISIONAL_SHARE = 0.6, 40, 0.5


def delays(sound: Floats) -> list[tuple[float, float, float, bool]]:
    """For each tap: its delay, that of its first showing, the time allowed, and whether the number held."""
    analyzer, rows = Analyzer(RATE), []
    glimpses: dict[float, tuple[float, float]] = {}
    for start in range(0, len(sound), LIVE_BLOCK):
        began = time.process_time()
        found = analyzer.feed(sound[start : start + LIVE_BLOCK])
        glimpse = analyzer.glimpse()
        if start + LIVE_BLOCK >= len(sound):
            found += analyzer.finish()
        now_s = (start + LIVE_BLOCK) / RATE + time.process_time() - began
        if glimpse:
            glimpses.setdefault(glimpse.time_s, (now_s, glimpse.frequency_hz))
        for tap in found:
            if isinstance(tap, Tap):
                shown_s, shown_hz = glimpses.get(tap.time_s, (now_s, tap.frequency_hz))
                allowed_s = max(CONFIRMED_S, CONFIRMED_CYCLES / tap.frequency_hz)
                held = abs(shown_hz / tap.frequency_hz - 1) < 0.02
                rows.append((now_s - tap.time_s, shown_s - tap.time_s, allowed_s, held))
    return rows


def show(name: str, sounds: Iterable[Floats]) -> None:
    taps = [tap for sound in sounds for tap in delays(sound)]
    if taps:
        delay_s, first_s, allowed_s, held = np.array(taps).T
        late = np.count_nonzero(delay_s + CHAIN_S > allowed_s)
        early = np.count_nonzero(first_s + CHAIN_S <= PROVISIONAL_SHARE * allowed_s)
        print(
            f"{name:32}{len(taps):6}{late:6}{max(delay_s / allowed_s):8.0%}{early:13}{sum(held == 0):9}",
            flush=True,
        )


def main() -> None:
    print(
        f"Allowed: {CONFIRMED_S} s or {CONFIRMED_CYCLES} cycles, and half of that for a provisional reading."
    )
    print(f"{CHAIN_S} s is kept for the screen. A provisional number has moved if the tap is 2 % from it.")
    print(f"{'':32}{'taps':>6}{'late':>6}{'worst':>8}{'provisional':>13}{'moved':>9}")
    for name, make in Cases(0).kinds().items():
        show(name, (make()[0] for _ in range(CASES)))
    for folder in map(Path, sys.argv[1:]):
        show(folder.name, recordings(folder))


if __name__ == "__main__":
    main()

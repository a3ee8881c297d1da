"""How soon taps are reported: `python -m benchmarks.latency [FOLDER...]`.

Sound goes to the analysis in a microphone's blocks. A tap's delay is the sound needed after it, plus the work
on the last block. Each folder of WAVs adds a row. `benchmarks.tui` times the whole way to the screen.
"""

import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.analysis import LIVE_BLOCK, recordings
from benchmarks.cases import RATE, Cases
from tensiometer.analysis import Analyzer, Tap
from tensiometer.analysis.results import Floats

CASES = 200
# Of the time allowed for a reading, this much is left for the driver and the screen.
CHAIN_S = 0.06


def delays(sound: Floats) -> Iterator[tuple[float, float]]:
    """For each tap, its delay and the time allowed for it."""
    analyzer = Analyzer(RATE)
    for start in range(0, len(sound), LIVE_BLOCK):
        began = time.process_time()
        found = analyzer.feed(sound[start : start + LIVE_BLOCK])
        if start + LIVE_BLOCK >= len(sound):
            found += analyzer.finish()
        now_s = (start + LIVE_BLOCK) / RATE + time.process_time() - began
        for tap in found:
            if isinstance(tap, Tap):
                yield now_s - tap.time_s, max(0.6, 40 / (tap.alternative_hz or tap.frequency_hz))


def show(name: str, sounds: Iterable[Floats]) -> None:
    taps = [tap for sound in sounds for tap in delays(sound)]
    if taps:
        delay_s, allowed_s = np.array(taps).T
        late = np.count_nonzero(delay_s + CHAIN_S > allowed_s)
        shares = delay_s / allowed_s
        print(f"{name:32}{len(taps):6}{late:6}{np.median(shares):8.0%}{max(shares):8.0%}")


def main() -> None:
    print(f"Allowed: 0.6 s or 40 cycles. A tap is late if it leaves less than {CHAIN_S} s of that.")
    print(f"{'':32}{'taps':>6}{'late':>6}{'median':>8}{'worst':>8}  of the time allowed")
    for name, make in Cases(0).kinds().items():
        show(name, (make()[0] for _ in range(CASES)))
    for folder in map(Path, sys.argv[1:]):
        show(folder.name, recordings(folder))


if __name__ == "__main__":
    main()

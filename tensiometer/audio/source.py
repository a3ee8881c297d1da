"""What every source of sound looks like."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Block: TypeAlias = NDArray[np.float32]
"""Samples as [frames, channels], with full scale at 1."""

BLOCK_SAMPLES = 1 << 17  # over all channels: large enough to hide Python's overhead, small enough for cache
LIVE_BLOCK_S = 0.02  # short beside the 0.6 s in which a reading must show


@dataclass(frozen=True)
class Gap:
    """Samples were lost here, so a tap that rings across this point cannot be trusted."""


@dataclass(frozen=True, eq=False)
class Clip:
    """Sound held in memory."""

    samples: Block
    sample_rate: int

    @property
    def channels(self) -> int:
        return int(self.samples.shape[1])

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.sample_rate


class Source(ABC):
    """A stream of blocks that can be read once. `warnings` may grow while it is read."""

    def __init__(
        self,
        name: str,
        sample_rate: int,
        channels: int,
        *,
        duration_s: float | None = None,
        live: bool = False,
    ) -> None:
        self.name = name
        self.sample_rate = sample_rate
        self.channels = channels
        self.duration_s = duration_s
        self.live = live
        self.warnings: list[str] = []

    @abstractmethod
    def blocks(self) -> Iterator[Block | Gap]:
        """The sound in order. Each block is the caller's to keep."""

    @abstractmethod
    def close(self) -> None:
        """Release the file or device. A live source may be closed from any thread, which ends `blocks`."""

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class PacedSource(Source):
    """A recording handed out in real time, as a microphone would. `speed` 2 plays it twice as fast."""

    def __init__(self, source: Source, *, speed: float = 1.0) -> None:
        super().__init__(
            source.name, source.sample_rate, source.channels, duration_s=source.duration_s, live=True
        )
        self.warnings = source.warnings
        self._source = source
        self._speed = speed
        self._closed = threading.Event()
        self._reading = threading.Lock()

    def blocks(self) -> Iterator[Block | Gap]:
        step = max(1, round(LIVE_BLOCK_S * self.sample_rate))
        due = time.monotonic()
        blocks = self._source.blocks()
        while (block := self._next(blocks)) is not None:
            if isinstance(block, Gap):
                yield block
                continue
            for start in range(0, len(block), step):
                piece = block[start : start + step]
                due += len(piece) / self.sample_rate / self._speed
                if self._closed.wait(max(0.0, due - time.monotonic())):
                    return
                yield piece

    def _next(self, blocks: Iterator[Block | Gap]) -> Block | Gap | None:
        with self._reading:  # a decoder must not be closed in mid-read
            return None if self._closed.is_set() else next(blocks, None)

    def close(self) -> None:
        self._closed.set()
        with self._reading:
            self._source.close()

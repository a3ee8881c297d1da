"""Live sound through PortAudio."""

import queue
import threading
from collections.abc import Iterator
from typing import Any

from tensiometer.audio import portaudio
from tensiometer.audio.devices import find_device, query_devices
from tensiometer.audio.source import LIVE_BLOCK_S, Block, Gap, Source
from tensiometer.errors import MicrophoneError

MAX_CHANNELS = 2  # the microphone may be on either input of an interface; sound servers offer 32 copies of it
QUEUE_S = 10.0  # how far the analysis may fall behind before sound is dropped
DRIVER_BUFFER_S = 0.12  # rides out a busy screen without an overflow, and does not delay the blocks
FROZEN_AFTER_S = 3.0  # blocks come 50 times a second, but a sound server can take 2 s to send the first
POLL_S = 0.1


class Microphone(Source):
    """An open input, chosen by name, number or part of its name, at the device's own rate.

    Opening can take seconds and closing one second, so a screen does both on a worker thread. `blocks` raises
    MicrophoneError when the device is unplugged or freezes; a new Microphone then looks for devices afresh.
    """

    def __init__(self, device: str | None = None) -> None:
        self._queue: queue.Queue[tuple[Block, bool]] = queue.Queue(round(QUEUE_S / LIVE_BLOCK_S))
        self._lost = False
        self._finished = threading.Event()
        self._closed = threading.Event()
        self._stream = portaudio.open_stream(lambda sounddevice: self._build(sounddevice, device))
        super().__init__(self._device.name, self._device.sample_rate, self._stream.channels, live=True)

    def _build(self, sounddevice: Any, wanted: str | None) -> Any:
        self._device = device = find_device(query_devices(sounddevice), wanted)
        return sounddevice.InputStream(
            device=device.index,
            samplerate=device.sample_rate,
            channels=min(device.channels, MAX_CHANNELS),
            dtype="float32",
            blocksize=round(LIVE_BLOCK_S * device.sample_rate),
            latency=DRIVER_BUFFER_S,
            callback=self._receive,
            finished_callback=self._finished.set,
        )

    def _receive(self, block: Block, _frames: int, _time: object, status: Any) -> None:
        try:
            self._queue.put_nowait((block.copy(), self._lost or bool(status.input_overflow)))
            self._lost = False
        except queue.Full:
            self._lost = True

    def blocks(self) -> Iterator[Block | Gap]:
        empty_polls = 0  # counted, not timed, so that a laptop waking from sleep is not taken for a freeze
        while not self._closed.is_set():
            try:
                block, after_loss = self._queue.get(timeout=POLL_S)
            except queue.Empty:
                empty_polls += 1
                self._check_alive(empty_polls * POLL_S)
                continue
            empty_polls = 0
            if after_loss:
                yield Gap()
            yield block

    def _check_alive(self, waited_s: float) -> None:
        if self._closed.is_set():
            return
        if self._finished.is_set():
            raise MicrophoneError(
                f'The microphone "{self.name}" was unplugged or switched off. Plug it in again, '
                "or choose another."
            )
        if waited_s >= FROZEN_AFTER_S:
            raise MicrophoneError(
                f'The microphone "{self.name}" is frozen: it has stopped sending sound. '
                "Unplug it and plug it in again, or choose another."
            )

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            portaudio.close_stream(self._stream)

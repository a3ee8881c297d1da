"""Builds two labelled folders of real sounds from Debian's packages: `fit`, and `judge` from other sources.

Run `python -m fitting.elsewhere FOLDER` after installing fluidsynth, timidity, fluid-soundfont-gm,
musescore-general-soundfont-small, timgm6mb-soundfont, csound-soundfont, freepats, hydrogen-drumkits,
minetest-data, lincity-ng-data and pocketsphinx-testdata. A pluck's label is the note that was asked for.
"""

import csv
import re
import struct
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import soundfile

SHARE = Path("/usr/share")
RATE, SLOT_S = 48000, 4.5
FIT_FONTS = ("sounds/sf2/FluidR3_GM.sf2", "sounds/sf3/MuseScore_General_Lite.sf3")
JUDGE_FONTS = ("sounds/sf2/TimGM6mb.sf2", "sounds/sf2/sf_GMbank.sf2", "/etc/timidity/freepats.cfg")
# General MIDI's plucked strings, each with its program and its lowest and highest note.
BASSES = {
    "upright": (32, 24, 60),
    "bass": (33, 28, 56),
    "picked": (34, 28, 56),
    "fretless": (35, 28, 56),
    "slapped": (36, 28, 56),
}
STRINGS = BASSES | {
    "nylon": (24, 36, 84),
    "steel": (25, 40, 84),
    "jazz": (26, 40, 76),
    "electric": (27, 40, 84),
    "muted": (28, 40, 68),
    "harp": (46, 36, 84),
}
# Every other note is cut to start on its attack, as a trimmed recording does, and to last this long.
TRIMMED_S = 2.0
KITS = "hydrogen/data/drumkits"
FIT_KITS = ("ForzeeStereo", "BJA_Pacific", "ColomboAcousticDrumkit")
JUDGE_KITS = ("The Black Pearl 1.0", "Gimme A Hand 1.0", "circAfrique v4")
# A drum's skin is under tension as a span is, so only a kit's metal and wood are taken.
STRUCK = re.compile("bell|agogo|crash|ride|china|splash|stick|click|clave|block|^(cb|bl|rd)", re.IGNORECASE)
EFFECTS = ("games/minetest/games", "games/lincity-ng/sounds", "pocketsphinx/test/data")
Row = tuple[str, str, str, str, str]


def _midi(notes: list[tuple[int, int]]) -> bytes:
    """Each program and note in a slot of its own: half a second of rest, three held, and one to die away."""
    track = b"".join(
        bytes([0, 0xC0, program, 24, 0x90, note, 100, 0x81, 16, 0x80, note, 0, 48, 0xB0, 120, 0])
        for program, note in notes
    ) + bytes([0, 0xFF, 0x2F, 0])
    return b"MThd" + struct.pack(">IHHH", 6, 0, 1, 24) + b"MTrk" + struct.pack(">I", len(track)) + track


def _play(font: Path, score: Path, played: Path) -> None:
    """With no reverberation or chorus."""
    command: list[str | Path]
    if font.suffix == ".cfg":
        command = ["timidity", "-c", font, "-Ow", f"-s{RATE}", "-EFreverb=d", "-EFchorus=d", "-idq"]
        command += ["--preserve-silence", "-o", played]
    else:
        command = ["fluidsynth", "-niq", "-R0", "-C0", "-g0.8", f"-r{RATE}", "-F", played, font]
    subprocess.run([*command, score], check=True, capture_output=True)


def _plucks(folder: Path, fonts: Iterable[str]) -> Iterator[Row]:
    notes = [(name, note) for name, (_, low, high) in STRINGS.items() for note in range(low, high + 1, 4)]
    score, played = folder / "notes.mid", folder / "notes.wav"
    score.write_bytes(_midi([(STRINGS[name][0], note) for name, note in notes]))
    for place, font in enumerate(SHARE / name for name in fonts):
        _play(font, score, played)
        with soundfile.SoundFile(played) as slots:
            for index, (name, note) in enumerate(notes, place):
                file, sound = f"{font.stem}-{name}-{note}.wav", slots.read(round(SLOT_S * RATE))[: 4 * RATE]
                if index % 2:
                    size = np.abs(sound).max(axis=1)
                    sound = sound[np.argmax(size > 0.02 * size.max()) :][: round(TRIMMED_S * RATE)]
                soundfile.write(folder / file, sound, RATE)
                group = "sampled basses" if name in BASSES else "sampled strings"
                yield file, group, f"{440 * 2 ** ((note - 69) / 12):.2f}", "2", font.name
    score.unlink()
    played.unlink()


def _others(group: str, places: Iterable[str], names: re.Pattern[str]) -> Iterator[Row]:
    for place in places:
        for path in sorted((SHARE / place).rglob("*")):
            if path.suffix in (".wav", ".ogg", ".flac", ".aiff") and names.search(path.stem):
                yield str(path), group, "", "", place


def _write(folder: Path, fonts: Iterable[str], kits: Iterable[str], effects: Iterable[str] = ()) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / "labels.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(("file", "group", "frequency_hz", "tolerance_percent", "source"))
        writer.writerows(_plucks(folder, fonts))
        writer.writerows(_others("struck metal and wood", (f"{KITS}/{kit}" for kit in kits), STRUCK))
        writer.writerows(_others("effects and speech", effects, re.compile("")))


def main(folder: Path) -> None:
    _write(folder / "fit", FIT_FONTS, FIT_KITS)
    _write(folder / "judge", JUDGE_FONTS, JUDGE_KITS, EFFECTS)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

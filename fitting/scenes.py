"""Whole recordings of known truth: simulated taps of every kind, and real sounds put in new settings."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import butter, sosfilt

from fitting import chain, noises
from fitting.bodies import Span, Steel, click, together
from fitting.dice import RATE, Dice, rms
from fitting.labelled import FOLDS, Recording
from fitting.plucks import PLUCKS, plain
from tensiometer.analysis.results import Floats
from tensiometer.analysis.simulate import ring

Stage = Callable[[Dice, Floats], Floats]
# A wire swings in two planes at two rates, so its truth is less sharp.
RIGHT_WITHIN, WIRE_WITHIN = 0.015, 0.02
REMIXED = ", remixed"

CHAINS: dict[str, tuple[Stage, ...]] = {
    "low cut": (chain.low_cut,),
    "laptop": (chain.low_cut, chain.suppress),
    "voice message": (chain.low_cut, chain.voice_message),
    "compressed": (chain.low_cut, chain.compress, chain.recorder),
    "gated": (chain.gate,),
    "clipped": (chain.clip,),
}
# How many of each kind there are in a batch of the simulator's own.
SPANS = {"clamped": 3, "plain": 11, "bare": 11, "wire": 12, "twist": 5, "guard": 13, "set": 3, "mixed": 4}
SPANS |= {"in noise": 3, "rumble": 3, "frame": 3, "room": 5, "tools between": 2}
SPANS |= {"low cut": 4, "laptop": 5, "voice message": 2, "compressed": 4, "gated": 1, "clipped": 3}
SPANS |= {"masked": 3, "at a node": 6, "twisted": 3, "brief": 9, "dull": 3, "over a frame": 5}
NO_SPANS = {"steel": 9, "bursts": 3, "thuds": 2, "passing sounds": 7, "machines": 1}
# And of each labelled group, in new settings.
REAL_SPANS, REAL_OTHERS = 8, 14


@dataclass(frozen=True)
class Case:
    kind: str
    sound: Floats
    frequency_hz: float | None
    fold: int
    tolerance: float = RIGHT_WITHIN
    rate: float = RATE
    simulated: bool = True


class Scenes:
    """Draws case `number` of a kind. Its fold is that of the real sound it is made from."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        others = [each for each in recordings if each.frequency_hz is None]
        self._machines = [each for each in others if each.is_steady]
        self._blows = [each for each in others if each not in self._machines]
        self._groups: dict[str, list[Recording]] = {}
        for each in recordings:
            self._groups.setdefault(each.group + REMIXED, []).append(each)

    def batch(self) -> dict[str, int]:
        real = {
            kind: min(REAL_SPANS if group[0].frequency_hz else REAL_OTHERS, -(-len(group) // 5))
            for kind, group in self._groups.items()
        }
        return SPANS | NO_SPANS | real

    def draw(self, kind: str, number: int) -> Case:
        dice = Dice(zlib.crc32(kind.encode()), number)
        if kind in self._groups:
            case = self._remix(dice, kind, dice.pick(self._groups[kind]))
        else:
            case = self._simulate(dice, kind, number % FOLDS)
        # Played slower, it meets the analysis at the rates that other sound cards and files lead to.
        speed = dice.pick((1, 1, 1, 1, 0.75, 0.75, 0.69, 0.5)) if (case.frequency_hz or 99) > 40 else 1
        return replace(case, rate=speed * RATE, frequency_hz=case.frequency_hz and speed * case.frequency_hz)

    def _simulate(self, dice: Dice, kind: str, fold: int) -> Case:
        if kind in SPANS:
            sounds, frequency_hz = self._taps(dice, kind, fold)
            sound = self._record(dice, kind, sounds, frequency_hz, fold)
            return Case(kind, sound, frequency_hz, fold, WIRE_WITHIN if kind == "wire" else RIGHT_WITHIN)
        if kind == "steel":
            body, blow = Steel.anything(dice), _blow(dice)
            sounds = [
                together(body.ring(dice), blow()) * dice.evenly(0.4, 1) for _ in range(dice.whole(1, 4))
            ]
        elif kind == "thuds":
            thud = replace(plain(dice), q=dice.by_ratio(1, 8.5))
            sounds = [ring(thud, 1.0, RATE, seed=seed) for seed in range(dice.whole(1, 3))]
        elif kind == "bursts":
            sounds = [noises.burst(dice)] * dice.whole(1, 2)
        else:
            sounds = [
                noises.passing_sound(dice) if kind == "passing sounds" else 1e-3 * dice.normal(4 * RATE)
            ]
        return Case(
            kind, self._record(dice, "any" if kind != "machines" else kind, sounds, 100.0, fold), None, fold
        )

    def _taps(self, dice: Dice, kind: str, fold: int) -> tuple[list[Floats], float]:
        hz = dice.by_ratio(24, 520) if dice.chance(0.85) else dice.by_ratio(10, 1000)
        hz, count = dice.by_ratio(130, 700) if kind == "frame" else hz, dice.pick((1, 2, 3, 3, 3))
        if kind == "wire":
            hz = dice.by_ratio(26, 250) if dice.chance(0.4) else dice.by_ratio(26, 1200)
            return [_wire(dice, hz)], hz
        if kind in PLUCKS:
            count, pluck = dice.pick((1, 1, 2, 3)), PLUCKS[kind](dice)
            sounds = [
                ring(pluck, min(9 * pluck.decay_s + 0.1, 6), RATE, seed=dice.whole(0, 9999))
                for _ in range(count)
            ]
            if kind == "over a frame":
                frame = Steel.below(dice, pluck.frequency_hz, pluck.q)
                sounds = [together(each, frame.ring(dice, pluck.level)) for each in sounds]
            return sounds, pluck.frequency_hz
        span, blow = Span.draw(dice, hz), _blow(dice)
        parts: list[Callable[[float], Floats]] = [
            lambda force: span.ring(dice, force),
            lambda force: force * blow(),
        ]
        extras = [kind] if kind != "mixed" else [dice.pick(("twist", "guard", "set"))]
        if dice.chance(0.3):
            thump = Steel.thump(dice)
            parts.append(lambda force: thump.ring(dice, force))
        if "twist" in extras:
            # At 3:2 it mimics the third partial of a span an octave lower, so that is drawn more often.
            ratio = dice.evenly(1.05, 1.65) if dice.chance(0.8) else dice.evenly(1.48, 1.53)
            twist = replace(span.beside(dice, ratio), glide=span.glide * dice.chance(0.6), doubling=0)
            partials, most = dice.pick((1, 1, 1, 4)), dice.evenly(0.4, 1)
            parts.append(
                lambda force: most * dice.evenly(0.4, 1) * twist.ring(dice, force, partials=partials)
            )
        if "frame" in extras:
            frame = Steel.below(dice, hz, span.q)
            parts.append(lambda force: frame.ring(dice, force))
        if "set" in extras:
            belts = [
                span.beside(dice, 1 + dice.pick((-1, 1)) * dice.evenly(0.02, 0.09))
                for _ in range(dice.whole(1, 3))
            ]
            share, swells, partials = dice.evenly(0.1, 0.55), dice.chance(0.5), dice.pick((1, 4))
            parts.append(
                lambda force: together(
                    *(belt.ring(dice, share * force, partials=partials, swells=swells) for belt in belts)
                )
            )
        if "guard" in extras:
            if self._blows and dice.chance(0.2):
                real = self._real_blow(dice, fold)
                real = real * dice.evenly(0.1, 0.5) / rms(real[: RATE // 20])
                parts.append(lambda force: force * real)
            else:
                guard = Steel.guard(dice)
                parts.append(lambda force: guard.ring(dice, force))
        forces = [dice.evenly(0.45, 1) for _ in range(count)]
        return [together(*(part(force) for part in parts)) for force in forces], hz

    def _record(self, dice: Dice, kind: str, sounds: list[Floats], hz: float, fold: int) -> Floats:
        """The sounds one after another over noise, through what `kind` puts between them and the file."""
        trimmed = dice.chance(0.5 if kind == "wire" else 0.1)
        if kind == "wire":
            kind = dice.pick(("plain", "plain", "bare", "clipped", "clipped", "low cut", "room"))
        if kind == "at a node" or (kind == "plain" and hz < 100 and dice.chance(0.3)):
            kind = "low cut"
        if kind in ("any", "mixed"):
            kind = dice.pick((*CHAINS, "room", "room", "in noise", *["plain"] * (8 if kind == "any" else 0)))
        step_s = (
            max(1.1, 35 / hz) * dice.evenly(1, 1.3)
            if dice.chance(0.9)
            else max(0.6, 10 / hz) * dice.evenly(1, 1.4)
        )
        first_s = dice.evenly(0.3, 1.5) if not trimmed else dice.evenly(0, 0.15) * dice.chance(0.6)
        starts_s = [
            first_s + step_s * (index + dice.evenly(0, 0.1) * (index > 0)) for index in range(len(sounds))
        ]
        last_s = max(step_s, min(len(sounds[-1]) / RATE, 3)) if dice.chance(0.93) else max(0.2, 20 / hz)
        sound: Floats = np.zeros(round((starts_s[-1] + last_s) * RATE))
        for start_s, one in zip(starts_s, sounds, strict=True):
            _place(sound, one, start_s)
            if kind == "tools between":
                knock = self._real_blow(dice, fold) if self._blows else Steel.anything(dice).ring(dice)
                size = dice.decibels(-10, 6) * np.abs(one).max() / np.abs(knock).max()
                _place(sound, size * knock, start_s + step_s * dice.evenly(0.4, 0.8))
        heard = round(max(0.15, 8 / hz) * RATE)
        level = max(rms(np.r_[one, np.zeros(heard)][:heard]) for one in sounds)
        if kind == "room":
            sound = chain.room(dice, sound)
        above_db = {
            "in noise": (-4, 10),
            "rumble": (0, 35),
            "masked": (0, 25),
            "twisted": (10, 50),
            "brief": (-12, 8),
            "dull": (15, 50),
            "over a frame": (15, 55),
            "frame": (10, 55),
            "plain": (-9 if hz > 500 else 0, 60),
            "bare": (-9 if hz > 500 else 0, 60),
            "low cut": (15, 75),
            "machines": (-40, -30),
        }.get(kind, (7, 36))
        white = kind in (*PLUCKS, "low cut") and dice.chance(0.5)
        noise = (
            (dice.normal(len(sound)) if white else self._noise(dice, len(sound)))
            * level
            / dice.decibels(*above_db)
        )
        if kind in ("rumble", "masked"):
            noise = noise + noises.rumble(dice, len(sound), hz) * level * dice.decibels(-14, 4)
        # A microphone cuts the plant's noise too, but not its own hiss.
        late = kind == "low cut" and dice.chance(0.6)
        sound = sound + (0 if late else noise)
        scale = dice.decibels(-22, -3) / np.abs(sound).max()
        sound, noise = sound * scale, noise * scale
        for stage in CHAINS.get(kind, ()):
            sound = stage(dice, sound)
        return np.asarray(np.round((sound + (noise if late else 0)) * 32767) / 32767)

    def _noise(self, dice: Dice, count: int) -> Floats:
        if not self._machines or dice.chance(0.45):
            return noises.machine(dice, count)
        real = _at_speed(dice.pick(self._machines), dice.by_ratio(0.6, 1.6))
        real = np.r_[real, real[::-1]]
        real = np.resize(np.roll(real, dice.whole(0, len(real))), count)
        return real / rms(real)

    def _real_blow(self, dice: Dice, fold: int) -> Floats:
        blows = [each for each in self._blows if each.fold == fold] or self._blows
        sound = _at_speed(dice.pick(blows), dice.by_ratio(0.7, 1.4))
        start = max(int(np.argmax(np.abs(sound) > 0.3 * np.abs(sound).max())) - 16, 0)
        sound = sound[start : start + RATE]
        return sound * np.minimum(np.linspace(4, 0, len(sound)), 1)

    def _remix(self, dice: Dice, kind: str, recording: Recording) -> Case:
        """A real sound, faster or slower, and mostly in a new setting."""
        hz = recording.frequency_hz
        if hz:
            speed = dice.by_ratio(0.25, 3) if dice.chance(0.6) else dice.by_ratio(0.8, 1.25)
            speed = min(max(speed, 20 / hz), 1200 / hz)
        else:
            speed = dice.by_ratio(0.25, 2) if dice.chance(0.5) else dice.by_ratio(0.7, 1.4)
        speed = round(speed * 40) / 40
        sound = _at_speed(recording, speed)[: 8 * RATE]
        sound = sound / np.abs(sound).max()
        if hz and dice.chance(0.2):
            sound = _beside_steel(dice, sound, hz * speed)
        if dice.chance(0.35):
            sound = (
                dice.pick((chain.clip, chain.recorder, chain.low_cut, chain.room))(dice, 0.7 * sound)
                if dice.chance(0.6)
                else 0.7 * sound
            )
        else:
            sound = self._set_in_noise(dice, sound, hz and hz * speed)
        return Case(kind, sound, hz and hz * speed, recording.fold, recording.tolerance, simulated=False)

    def _set_in_noise(self, dice: Dice, sound: Floats, hz: float | None) -> Floats:
        level = _ring_level(sound, hz)
        sound = sound * np.minimum(np.linspace(10, 0, len(sound)), 1)
        pause = np.zeros(round(dice.evenly(0.1, 1.2) * RATE) * dice.chance(0.8))
        takes = dice.whole(2, 3) if len(sound) < 2.5 * RATE and dice.chance(0.3) else 1
        sound = np.concatenate([part * dice.evenly(0.6, 1) for _ in range(takes) for part in (pause, sound)])
        if dice.chance(0.15):
            sound = chain.room(dice, sound)
        sound = sound + self._noise(dice, len(sound)) * level / dice.decibels(
            -3, 15 if dice.chance(0.5) else 40
        )
        sound *= dice.decibels(-16, -2) / np.abs(sound).max()
        for stage in dice.pick(list(CHAINS.values())) if dice.chance(0.2) else ():
            sound = stage(dice, sound)
        return sound


def as_recorded(recording: Recording) -> Case:
    sound, rate = recording.load()
    return Case(
        recording.group, sound, recording.frequency_hz, recording.fold, recording.tolerance, rate, False
    )


def _ring_level(sound: Floats, hz: float | None) -> float:
    """Of a sound that peaks at 1. A real pluck's ring lies far below its click."""
    start = int(np.argmax(np.abs(sound) > 0.5)) + round((6 / hz if hz else 0) * RATE)
    return rms(sound[min(start, len(sound) - 1) :][: round((20 / hz if hz else 0.2) * RATE)])


def _beside_steel(dice: Dice, pluck: Floats, hz: float) -> Floats:
    """A real pluck that also sets a guard ringing, or thumps the frame."""
    steel = dice.pick((Steel.guard, Steel.thump))(dice).ring(
        dice, dice.by_ratio(1, 4) * _ring_level(pluck, hz)
    )
    sound = pluck.copy()
    _place(sound, steel, int(np.argmax(np.abs(pluck) > 0.2)) / RATE)
    return np.asarray(sound / np.abs(sound).max())


def _wire(dice: Dice, hz: float) -> Floats:
    """It swings in two planes, at slightly different rates, and sets its frame and its neighbors ringing."""
    wire, partials = Span.wire(dice, hz), dice.whole(5, 18)
    across = wire.beside(dice, 1 + dice.pick((-1, 1)) * dice.by_ratio(0.0005, 0.015)).ring(
        dice, dice.evenly(0.1, 0.9), partials=partials, swells=dice.chance(0.3)
    )
    strings = together(wire.ring(dice, 1.0, partials=partials), across)
    if dice.chance(0.35):
        # A small body radiates the lowest partials poorly.
        strings = sosfilt(
            butter(2, min(hz * dice.evenly(1, 4), 3000), "highpass", fs=RATE, output="sos"), strings
        )
        strings /= np.abs(strings).max()
    body = Steel(
        tuple(
            (dice.by_ratio(55, 900), dice.by_ratio(10, 90), dice.by_ratio(0.02, 0.7))
            for _ in range(dice.whole(3, 9))
        )
    )
    others = [
        Span.wire(dice, hz * dice.by_ratio(0.25, 2)).ring(dice, dice.by_ratio(0.003, 0.06), partials=4)
        for _ in range(dice.pick((0, 0, 1, 2)))
    ]
    held = body.ring(dice, dice.chance(0.7))
    return together(strings, held, _blow(dice)() * dice.by_ratio(0.02, 0.5), *others)


def _blow(dice: Dice) -> Callable[[], Floats]:
    size, decay_s, top_hz = dice.by_ratio(0.2, 6), dice.by_ratio(0.001, 0.015), dice.by_ratio(800, 12000)
    return lambda: size * click(dice, decay_s, top_hz)


def _at_speed(recording: Recording, speed: float) -> Floats:
    sound, rate = recording.load()
    sound = sound[: round(10 * rate * speed), int(sound.std(axis=0).argmax())]
    return chain.resample(sound - sound.mean(), rate * speed, RATE)


def _place(sound: Floats, one: Floats, start_s: float) -> None:
    rest = sound[round(start_s * RATE) :]
    rest[: len(one)] += one[: len(rest)]

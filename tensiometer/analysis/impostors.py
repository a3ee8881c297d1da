"""Tells a span from the sounds most like it.

Each check is aimed at one kind of impostor. Most give way to a ring that is measured well enough, because
an impostor does not fit a decaying sinusoid to a part in a thousand.
"""

import math
from dataclasses import dataclass

from tensiometer.analysis.excerpt import Excerpt
from tensiometer.analysis.lines import SURE, Line
from tensiometer.analysis.partials import Chord
from tensiometer.analysis.results import Refusal
from tensiometer.analysis.ring import fit_ring
from tensiometer.analysis.series import HIGHEST_ANCHOR, Series, weight
from tensiometer.analysis.track import follow

# A standard error above this could put a reading more than 2 % out.
MOST_ERROR = 0.012
LEAST_SNR, LEAST_LONE_SNR = 20.0, 35.0
# After a slight rise, or with no before, the SNR must be higher: the room makes such sounds all day.
FAINT_SNR, FAINT_LONE_SNR = 55.0, 110.0
# So it must in a commotion.
BUSY_SNR = 70.0
# From this SNR on, the fit speaks for itself.
CONVINCING_SNR = 1000.0
# The decay must be this many standard errors from none, and a slow one this many.
LEAST_DECAY_SIGMAS, SLOW_DECAY_SIGMAS = 3.0, 10.0
# Most belts are below this Q. Above it lie strings, and machine tones that drift in level.
BELT_Q = 130.0
# Two planes of swing make a slow decay uneven, and its rate uncertain. Power that falls this far does decay.
PLAIN_FADE = 4.0
# A slow ring with this many times the amplitude of a series is what was struck. The series rings in sympathy.
DWARFING = 10.0
# Below these Qs lie the modes of doors, floors and guards, so a lone line must be nearly all there is.
KNOCK_Q, THUD_Q = 35.0, 20.0
KNOCK_SHARE, THUD_SHARE, LONE_SHARE = 0.8, 0.9, 0.5
# A line lasts if it has this share of the leading line's life. What is briefer belongs to the click.
LASTING = 0.25
# The weight that lasting lines outside the series may have, against that of a series and of a lone line.
MOST_STRAY, MOST_LONE_STRAY = 0.8, 0.4
# A sound with many clear partials should give a precise pitch. A voice does not.
VOICE_PARTIALS, VOICE_ERROR = 4, 0.004
# A ragged sound that another onset cuts off this soon is a syllable.
SYLLABLE_S = 0.27
# A span misses a one-mode fit by less than this, unless the other span beats loudly against it.
SYLLABLE_MISFIT = 0.1
# A tap is loudest at once, but a syllable swells: the most allowed, alone and in a commotion.
MOST_SWELL, MOST_BUSY_SWELL = 1.3, 0.5
# Rises in power at the onset: hardly more than the noise makes, and plainly sudden.
SLIGHT_RISE, SUDDEN_RISE = 25.0, 100.0
# A line that had this share of its amplitude before a mild onset did not start with it.
MOST_LEAD_IN = 0.3
SHORTEST_S = 0.12
# A sound is brief if it is cut off before the first look, and clear from this SNR.
BRIEF_S, CLEAR_SNR = 0.4, 200.0


@dataclass(frozen=True)
class Setting:
    """What is known of an onset beyond its own sound."""

    rise: float | None
    """None at the start of the stream, where there is no before."""
    commotion: int
    """How many other onsets of like strength came just before or after, and were not taps."""


def is_syllable(excerpt: Excerpt, series: Series, setting: Setting) -> bool:
    """A quick test that spares speech the full fit: in a commotion, it neither fades nor rings at all."""
    if setting.commotion < 2 or excerpt.swell(1 / series.fundamental_hz) <= MOST_BUSY_SWELL:
        return False
    number, line = max(series.partials.items(), key=lambda partial: weight(partial[1]))
    track = follow(excerpt, line, series.fundamental_hz, 0.0)
    return track is not None and fit_ring(track, line, number, alone=True).misfit > SYLLABLE_MISFIT


def objection(excerpt: Excerpt, chord: Chord, setting: Setting) -> Refusal | None:
    """Why this is not a reading, if there is a reason."""
    ring = chord.ring
    if excerpt.span_s < SHORTEST_S and not (chord.snr > CONVINCING_SNR and ring.fall > 3):
        return Refusal.CUT_SHORT
    # Too brief to show the fundamental of a slack belt, and too faint to show an overtone of its own.
    if excerpt.span_s < BRIEF_S and chord.snr < CLEAR_SNR and 2 not in chord.series.partials:
        return Refusal.CUT_SHORT
    if _is_voice(excerpt, chord, setting):
        return Refusal.NOT_A_SPAN
    if refusal := _machine_or_noise(excerpt, chord, setting):
        return refusal
    if _is_struck_object(chord) or _is_sympathetic(chord):
        return Refusal.NOT_A_SPAN
    return _lone_objection(excerpt, chord) if chord.lone else None


def _is_voice(excerpt: Excerpt, chord: Chord, setting: Setting) -> bool:
    """A voice, a passing vehicle or a motor running down: harmonic, but its pitch and level wander."""
    ring, busy = chord.ring, setting.commotion > 1
    exact = all(r.misfit < 0.005 and r.attack > 0.85 and not r.rival for r in chord.rings.values())
    if ring.textbook or (exact and chord.snr > 10 * CONVINCING_SNR):
        return False
    clear = sum(line.snr > SURE and _lasts(line, chord) for line in chord.series.partials.values())
    # Without a fundamental, the unknown stiffness makes the error, and that is no sign of a voice.
    vague = chord.error > VOICE_ERROR and (
        1 in chord.rings or 2 * ring.error_hz > VOICE_ERROR * ring.frequency_hz
    )
    if (vague and clear >= VOICE_PARTIALS) or (
        busy and (chord.error > 1.5 * VOICE_ERROR or chord.snr < BUSY_SNR)
    ):
        return True
    if (
        excerpt.span_s < SYLLABLE_S
        and clear >= VOICE_PARTIALS - 1
        and (ring.misfit > 0.08 or ring.rival > 0.15)
    ):
        return True
    # The FFT saw a far stronger line than the fit could follow.
    if chord.snr < 0.3 * CONVINCING_SNR and chord.line.snr > 8 * chord.snr:
        return True
    busy |= setting.commotion > 0 and excerpt.span_s < BRIEF_S and clear >= VOICE_PARTIALS - 1
    if chord.snr > 2 * CONVINCING_SNR and not busy:
        return False
    return excerpt.swell(1 / chord.frequency_hz) > (MOST_BUSY_SWELL if busy else MOST_SWELL)


def _machine_or_noise(excerpt: Excerpt, chord: Chord, setting: Setting) -> Refusal | None:
    """The ring must stand clear of the noise, start with the onset, and be heard to decay."""
    ring, convincing = chord.ring, chord.snr > CONVINCING_SNR
    sigmas = math.hypot(*(max(r.decay_per_s, 0) / r.decay_error_per_s for r in chord.rings.values()))
    came_and_went = (setting.rise or 0) > SUDDEN_RISE and ring.fall > 1.5
    decays = (convincing or came_and_went) and sigmas > SLOW_DECAY_SIGMAS
    if ring.q > BELT_Q and not (decays or (convincing and ring.fall > 1 and excerpt.fade() > PLAIN_FADE)):
        return Refusal.STEADY_NOISE
    # A passing vehicle's tone glides into a new pitch, which seems sudden, and then fades slowly.
    if ring.q > BELT_Q and setting.commotion and any(r.lead_in > MOST_LEAD_IN for r in chord.rings.values()):
        return Refusal.STEADY_NOISE
    if chord.error > MOST_ERROR or chord.snr < (LEAST_LONE_SNR if chord.lone else LEAST_SNR):
        dull = ring.q < (KNOCK_Q if (setting.rise or 0) > SUDDEN_RISE else THUD_Q)
        return Refusal.DIED_TOO_FAST if dull else Refusal.TOO_QUIET
    if sigmas < LEAST_DECAY_SIGMAS:
        return Refusal.CUT_SHORT if ring.fall < 1 else Refusal.TOO_QUIET
    if setting.rise is None or excerpt.background.duration_s < SHORTEST_S / 2:
        # With nothing to compare, a lull in a machine's tone looks like a decay. The whole sound must fade.
        if not convincing and (chord.snr < FAINT_SNR or excerpt.fade() < 2):
            return Refusal.STEADY_NOISE
    elif setting.rise < SUDDEN_RISE and ring.lead_in > MOST_LEAD_IN and not (ring.textbook and convincing):
        return Refusal.STEADY_NOISE
    elif setting.rise < SLIGHT_RISE and chord.snr < (FAINT_LONE_SNR if chord.lone else FAINT_SNR):
        return Refusal.TOO_QUIET
    return None


def _is_struck_object(chord: Chord) -> bool:
    """A plate, a door or a reverberant room rings on at frequencies that are not in a series."""
    partials, line = chord.series.partials, chord.line
    lasting = [stray for stray in chord.series.strays if _lasts(stray, chord) and not stray.steady]
    sure = [stray for stray in lasting if stray.snr > SURE]
    allowed = (MOST_LONE_STRAY if chord.lone else MOST_STRAY) * sum(map(weight, partials.values()))
    if sum(weight(stray) for stray in sure if stray.q > 0.7 * line.q) > allowed:
        return True
    if any(_is_lower_note(stray, chord) for stray in sure):
        return True
    if chord.lone and (any(_is_equal(stray, line) for stray in sure) or (line.q < KNOCK_Q and len(sure) > 1)):
        return True
    # A dull span this clear would show a harmonic sooner than another mode that lasts.
    if chord.lone and sure and chord.ring.q < KNOCK_Q and chord.snr > CLEAR_SNR:
        return True
    # A bar has its own row of modes. A span this clear would show a harmonic sooner than two of those.
    bare = chord.lone and chord.lead == 1 and 2 not in partials and 3 not in partials
    others = [*chord.series.strays, *(partial for partial in partials.values() if partial is not line)]
    modes = [other for other in others if other.snr > 2 * SURE and other.q > 0.5 * line.q]
    if bare and chord.snr > CONVINCING_SNR and sum(not mode.steady for mode in modes) > 1:
        return True
    # A room's modes crowd together, far above the background, and some will fall in a row by chance.
    crowd = sum(stray.snr > 9 and stray.life_s > 0.35 * line.life_s for stray in lasting)
    return chord.snr < CONVINCING_SNR and 2 not in partials and crowd >= 3 and line.clutter > 5


def _is_sympathetic(chord: Chord) -> bool:
    loudest = max(
        line.amplitude for n, line in chord.series.partials.items() if n <= HIGHEST_ANCHOR or n == chord.lead
    )
    return any(
        stray.amplitude > DWARFING * loudest and stray.q > BELT_Q and stray.snr > CONVINCING_SNR
        for stray in chord.series.strays
        if stray.life_s > SHORTEST_S
    )


def _lasts(line: Line, chord: Chord) -> bool:
    return line.life_s > LASTING * chord.line.life_s


def _is_equal(stray: Line, line: Line) -> bool:
    """Of two lone modes that ring alike, either could be the span."""
    return (
        stray.q > 0.3 * line.q and stray.life_s > 0.6 * line.life_s and stray.amplitude > 0.1 * line.amplitude
    )


def _is_lower_note(stray: Line, chord: Chord) -> bool:
    """Whether the series may be overtones of a strong line that was too ragged to group with them."""
    ratio = chord.frequency_hz / stray.frequency_hz
    in_place = 1.9 < ratio < 6.2 and abs(ratio / round(ratio) - 1) < 0.04
    return (
        in_place and stray.snr > 5 * SURE and stray.q > KNOCK_Q and weight(stray) > 0.3 * weight(chord.line)
    )


def _lone_objection(excerpt: Excerpt, chord: Chord) -> Refusal | None:
    """One mode with no overtone is a span only if it is what the tap sounded like."""
    ring, period_s = chord.ring, 1 / chord.frequency_hz
    decay_s = min(1 / max(ring.decay_per_s, 1e-3), 40 * period_s)
    if ring.q < KNOCK_Q:
        share = excerpt.share(chord.frequency_hz, 2 * period_s, max(2 * decay_s, 12 * period_s))
        if ring.q < THUD_Q:
            return None if share > THUD_SHARE and ring.textbook else Refusal.DIED_TOO_FAST
        return None if share > KNOCK_SHARE and ring.rival <= 0.05 else Refusal.NOT_A_SPAN
    if ring.textbook:
        return None
    if ring.rival > 0.3 and chord.snr < CONVINCING_SNR:
        return Refusal.NOT_A_SPAN
    share = excerpt.share(chord.frequency_hz, 9 * period_s, max(1.5 * decay_s, 20 * period_s))
    return None if share > LONE_SHARE else Refusal.NOT_A_SPAN

"""Checks that what passes for the fundamental is neither a lower note's second partial nor an intruder."""

from dataclasses import replace

from tensiometer.analysis.excerpt import Excerpt
from tensiometer.analysis.lines import SURE, Line
from tensiometer.analysis.partials import LEAST_NOVELTY, SLOW_Q, STEADY_Q, Chord, belong, flaw_of
from tensiometer.analysis.ring import Ring, fit_ring, probe
from tensiometer.analysis.series import LOWEST_HZ, Series
from tensiometer.analysis.track import follow

# A ring an octave down is looked into from this SNR and share of the amplitude, and believed from this SNR.
UNDER_SNR, UNDER_SHARE, UNDER_SURE = 7.0, 0.04, 14.0
# From this share of that first SNR, a hint is enough to cast doubt.
HINT = 0.65
# A frame's own mode can pull a fundamental this far from its place. An undisturbed partial lies this close.
PULLED, IN_PLACE = 0.04, 0.005
# Noise an octave down with this share of the ring's amplitude could hide a fundamental.
MASKING = 0.03
# A real belt's second partial starts much sharper and louder than it goes on. Its fundamental does not.
OVERTONE_ATTACK, OVERTONE_GLIDE = 1.4, 0.045
# Where noise leaves only its start to hear, it also seems to have half the Q of the belt.
OVERTONE_Q, FAINT_SNR = 28.0, 200.0
# Machines are loudest, and microphones weakest, below this.
RUMBLE_HZ = 100.0
# A frame's thump has a Q below this.
FRAME_Q = 20.0


def check_octave(excerpt: Excerpt, chord: Chord, skip_s: float) -> Chord:
    """The chord as it is, or renumbered from an octave down, or marked as in doubt."""
    if _may_be_intruder(chord):
        return replace(chord, other_octave=2.0)
    if _odd_partials_between(chord):
        chord = replace(chord, other_octave=0.5)
    ring = chord.rings.get(1)
    if ring is None or ring.frequency_hz / 2 < LOWEST_HZ or _is_complete(chord):
        return chord
    line = _guess(excerpt, chord, 1)
    track = follow(excerpt, line, line.frequency_hz, skip_s)
    if track is None:
        return chord
    snr, amplitude, noise = probe(track, line.decay_per_s)
    if snr > UNDER_SNR and amplitude > UNDER_SHARE * ring.amplitude:
        under = fit_ring(track, line, 1)
        line = replace(line, snr=under.snr)
        belongs = belong(under, 1, ring, 2) and belong(under, 1, chord.ring, 2 * chord.lead)
        if belongs and under.snr > UNDER_SURE and flaw_of(under) is None:
            return _halved(chord, line, {1: under})
        off = abs(under.frequency_hz / line.frequency_hz - 1)
        clear = under.snr > 2 * UNDER_SURE and off < PULLED
        if clear and ring.q > SLOW_Q and (odd := _odd_ring(excerpt, chord, skip_s)):
            return _halved(chord, line, odd)
        hinted = belongs and under.snr > (HINT if len(chord.rings) == 1 else 1) * UNDER_SNR
        alike = clear and (20 < under.q < STEADY_Q or (ring.q > STEADY_Q and off < IN_PLACE))
        if under.novelty > LEAST_NOVELTY and (hinted or alike):
            return replace(chord, other_octave=0.5)
    dives = ring.attack > OVERTONE_ATTACK and (ring.rival > 0 or ring.glide > 0.75 * OVERTONE_GLIDE)
    dull = ring.q < OVERTONE_Q and ring.snr < FAINT_SNR and ring.frequency_hz / 2 < RUMBLE_HZ
    dull &= 2 not in chord.series.partials
    suspect = dives or dull or ring.glide > OVERTONE_GLIDE or UNDER_SNR > snr > HINT * UNDER_SNR
    if chord.lone and suspect and noise > MASKING * ring.amplitude:
        return replace(chord, other_octave=0.5)
    return chord


def _may_be_intruder(chord: Chord) -> bool:
    """Whether the fundamental may be a thump or a machine's line, which happens to lie under the real one.

    Then the series has no odd partial but the first, which is either too faint or too brief for its place.
    """
    partials = chord.series.partials
    first, second, fourth = (partials.get(n) for n in (1, 2, 4))
    if first is None or second is None or partials.keys() & {3, 5}:
        return False
    if fourth and fourth.snr > max(first.snr, SURE) and not _is_cut_fundamental(chord):
        return True
    ring = chord.rings.get(1)
    return (
        ring is not None and ring.q < FRAME_Q and second.snr > SURE and second.decay_per_s < ring.decay_per_s
    )


def _is_cut_fundamental(chord: Chord) -> bool:
    """Whether a low cut explains a faint first partial: it is low, and lies where its overtones put it."""
    ring = chord.rings.get(1)
    if ring is None or ring.frequency_hz > RUMBLE_HZ:
        return False
    offs = [abs(other.frequency_hz / n / ring.frequency_hz - 1) for n, other in chord.rings.items() if n > 1]
    return min(offs) < IN_PLACE + 2 * ring.error_hz / ring.frequency_hz if offs else ring.textbook


def _odd_partials_between(chord: Chord) -> bool:
    """Whether two clear, lasting lines lie where half the pitch would put its odd partials."""
    places = [
        2 * stray.frequency_hz / chord.frequency_hz
        for stray in chord.series.strays
        if stray.snr > 2 * SURE
        and stray.life_s > 0.25 * chord.line.life_s
        and (chord.ring.q > SLOW_Q or not stray.steady)
    ]
    return sum(any(abs(place / odd - 1) < PULLED / 2 for place in places) for odd in (1, 3, 5, 7)) > 1


def _is_complete(chord: Chord) -> bool:
    """Whether these cannot be partials 2, 4 and 6. No belt lacks every odd one, or is louder at 4 than 2."""
    partials = chord.series.partials
    if chord.ring.q > SLOW_Q or 2 not in partials or partials[2].snr < SURE:
        return False
    first, second = partials[1], partials[2]
    louder = second.amplitude > first.amplitude and second.life_s > 0.25 * first.life_s
    # A microphone's low cut can make it so, though, and then by far.
    cut = first.frequency_hz < RUMBLE_HZ and second.amplitude > 2 * first.amplitude
    return (louder and not cut) or (3 in partials and partials[3].snr > SURE)


def _guess(excerpt: Excerpt, chord: Chord, number: int) -> Line:
    """What partial `number` of the note an octave down would be like."""
    ring, line = chord.rings[1], chord.series.partials[1]
    return replace(
        line,
        frequency_hz=ring.frequency_hz * number / 2,
        decay_per_s=ring.decay_per_s * number / 2,
        window_s=min(line.window_s * 2 / number, excerpt.span_s),
    )


def _odd_ring(excerpt: Excerpt, chord: Chord, skip_s: float) -> dict[int, Ring]:
    """A slow ring just where the lower note has its third or fifth partial. Chance does not put one there."""
    for number in (3, 5):
        line = _guess(excerpt, chord, number)
        spacing_hz = line.frequency_hz / number
        audible = line.frequency_hz < excerpt.background.history.levels[0].top_hz
        if audible and (track := follow(excerpt, line, spacing_hz, skip_s)):
            ring = fit_ring(track, line, number)
            in_place = abs(ring.frequency_hz / line.frequency_hz - 1) < IN_PLACE
            if in_place and ring.snr > 2 * UNDER_SURE and ring.q > SLOW_Q and ring.novelty > LEAST_NOVELTY:
                return {number: ring}
    return {}


def _halved(chord: Chord, fundamental: Line, rings: dict[int, Ring]) -> Chord:
    half_hz = fundamental.frequency_hz
    partials = {1: fundamental} | {2 * n: line for n, line in chord.series.partials.items()}
    strays = [
        stray
        for stray in chord.series.strays
        if all(abs(stray.frequency_hz / (odd * half_hz) - 1) > PULLED for odd in (1, 3, 5))
    ]
    rings = rings | {2 * n: ring for n, ring in chord.rings.items()}
    return Chord(Series(half_hz, partials, strays, chord.series.score), rings, 2 * chord.lead, lone=False)

"""Draws of the product's own simple span, among them those that could be read an octave out."""

from dataclasses import replace

from fitting.dice import Dice
from tensiometer.analysis.simulate import Pluck


def plain(dice: Dice) -> Pluck:
    """Over the whole range, down to a bare damped tone."""
    hz = dice.by_ratio(10, 700) if dice.chance(0.8) else dice.by_ratio(600, 5000)
    count = dice.pick((1, 1, 2, 3, 4, 4, 5, 6))
    partials = [1.0, *(dice.by_ratio(0.3, 1.6) / n ** dice.evenly(0.3, 1.5) for n in range(2, count + 1))]
    if count > 3 and dice.chance(0.3):
        partials[dice.whole(2, count - 2)] = 0
    elif count > 2 and hz < 130 and dice.chance(0.35):
        lost = 1 + (count > 4 and dice.chance(0.5))
        partials[:lost] = [0] * lost
    elif count > 1 and dice.chance(0.25):
        partials[0] = dice.by_ratio(0.02, 0.5)
    return Pluck(
        hz,
        q=dice.by_ratio(13, 130) + hz / 20 if dice.chance(0.85) else dice.by_ratio(100, 400),
        partials=tuple(partials),
        stiffness=dice.evenly(0, 0.003),
        glide=dice.evenly(0, 0.045) * dice.chance(0.7),
        click=dice.evenly(0, 4) * dice.chance(0.75),
        thump=dice.evenly(0, 4) * dice.chance(0.4),
        thump_hz=dice.by_ratio(70, 700),
        other_span=dice.evenly(0.2, 0.6) * dice.chance(0.15),
        other_span_ratio=1 + dice.pick((-1, 1)) * dice.by_ratio(0.02, 0.15),
    )


def bare(dice: Dice) -> Pluck:
    """A damped tone that hardly glides, alone or with exact harmonics: a light pluck in the very middle."""
    hz, size = dice.by_ratio(10, 900) if dice.chance(0.8) else dice.by_ratio(600, 5000), dice.evenly(0.1, 0.7)
    return Pluck(
        hz,
        q=dice.by_ratio(13, 120 if dice.chance(0.7) else 400) + hz / 25 * dice.chance(0.5),
        partials=tuple(size**n for n in range(dice.pick((1, 1, 1, 2, 3)))),
        stiffness=0,
        glide=dice.evenly(0, 0.04) * dice.chance(0.3),
        click=dice.evenly(0, 3) * dice.chance(0.4),
    )


def faint(dice: Dice) -> Pluck:
    """A low span that radiates its fundamental poorly."""
    partials = (dice.by_ratio(0.05, 1), 1, *(dice.by_ratio(0.02, 0.6) for _ in range(dice.whole(0, 3))))
    return replace(plain(dice), frequency_hz=dice.by_ratio(15, 90), partials=partials)


def masked(dice: Dice) -> Pluck:
    """Only its second partial stands above the rumble."""
    partials = (dice.by_ratio(0.04, 0.3), 1)
    return replace(faint(dice), partials=partials, q=dice.by_ratio(13, 45), thump=0, other_span=0)


def at_a_node(dice: Dice) -> Pluck:
    """Plucked at a third of its length, so that under a low cut little is left but even partials."""
    partials = (1, dice.evenly(0.3, 0.8), dice.evenly(0, 0.02) * dice.chance(0.5), dice.evenly(0.1, 0.4))
    return replace(faint(dice), partials=(*partials, *[dice.by_ratio(0.005, 0.1)] * dice.chance(0.4)))


def twisted(dice: Dice) -> Pluck:
    """Its twist lies where the third partial of a span an octave lower would."""
    partials = tuple(dice.by_ratio(0.5, 1.4) / n ** dice.evenly(0.8, 1.8) for n in range(1, dice.whole(3, 6)))
    pluck = replace(plain(dice), frequency_hz=dice.by_ratio(25, 400), partials=partials)
    return replace(pluck, other_span=dice.evenly(0.3, 1), other_span_ratio=dice.evenly(1.48, 1.53))


def brief(dice: Dice) -> Pluck:
    """A short, tight span, whose ring is over in a moment."""
    pluck = Pluck(dice.by_ratio(500, 3000), q=dice.by_ratio(35, 120), glide=dice.evenly(0, 0.04))
    return pluck if dice.chance(0.6) else replace(pluck, partials=(1.0,), glide=0, click=0)


def dull(dice: Dice) -> Pluck:
    """A V-belt that is over in a few cycles. Its glide is all that tells it from a knock."""
    partials = (1.0, dice.evenly(0.2, 0.8), dice.evenly(0, 0.3))[: dice.pick((1, 1, 2, 3))]
    pluck = Pluck(dice.by_ratio(14, 450), q=dice.by_ratio(13, 24), partials=partials)
    return replace(pluck, glide=dice.evenly(0.015, 0.05), click=dice.evenly(0, 3))


def few(dice: Dice) -> Pluck:
    """With so few partials that a mode of the frame below it completes a series."""
    partials = (1.0, dice.evenly(0.1, 0.7), dice.evenly(0, 0.2))[: dice.pick((1, 2, 2, 2, 3))]
    pluck = Pluck(dice.by_ratio(80, 700), q=dice.by_ratio(35, 110), partials=partials)
    return replace(pluck, glide=dice.evenly(0.008, 0.045), click=dice.evenly(0, 3))


PLUCKS = {"plain": plain, "over a frame": few, "dull": dull, "bare": bare, "rumble": faint, "masked": masked}
PLUCKS |= {"at a node": at_a_node, "twisted": twisted, "brief": brief}

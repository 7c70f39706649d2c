"""Count the trains on a track. A solver meets a pigeonhole problem here."""

from railway.periodic.lines import Leg, LinePlan


def occupation(plan: LinePlan, leg: Leg) -> int:
    """The headways behind a leg's trains in one period."""
    return plan.period // leg.line.interval * leg.headway


def overfull_track(plan: LinePlan) -> list[Leg]:
    """Legs on one track in one direction whose headways add up to more than the period; else none."""
    for section, legs in plan.by_section.items():
        for origin in dict.fromkeys(leg.origin for leg in legs) if plan.tracks_of(section) < 4 else ():
            clique: list[Leg] = []
            for leg in sorted(
                (leg for leg in legs if leg.origin == origin), key=lambda leg: -occupation(plan, leg)
            ):
                if all(_share_a_track(plan, leg, other) for other in clique):
                    clique.append(leg)
                    if sum(occupation(plan, each) for each in clique) > plan.period:
                        return sorted(clique, key=lambda leg: leg.number)
    return []


def _share_a_track(plan: LinePlan, one: Leg, other: Leg) -> bool:
    pair = min(one.number, other.number), max(one.number, other.number)
    return pair not in plan.coupled and one.line.hours.overlap(other.line.hours)

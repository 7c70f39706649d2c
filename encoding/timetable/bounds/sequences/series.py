"""The slices on which sequences of calls are tried: long ones between a few stations, and short ones."""

from collections.abc import Iterator
from dataclasses import replace

from encoding.timetable.bounds.cover import far_flung_first
from encoding.timetable.bounds.proofs import Journeys, the_last, too_few_trains
from encoding.timetable.bounds.sequences.journeys import SequenceFormula
from encoding.timetable.bounds.slices import Series, Slice, growing_ends
from encoding.timetable.demands import Demand, demands
from encoding.timetable.question import SMALL_MAP, Question
from railway.timetable.parameters import Parameters

_FEW_STATIONS = (3, 4, 6)
_SAMPLES_A_WINDOW = 10
_MOST_CLAUSES = 600_000


def sequence_slices(question: Question, asked: Parameters) -> Iterator[Series]:
    """A passenger may change trains anywhere, so then no station can be left out."""
    for demand in demands(question.network, asked):
        stations = far_flung_first(question.quickest.slow, demand.stations)
        for size in [] if asked.changes else [size for size in _FEW_STATIONS if size < len(stations)]:
            yield Series(_slices(question, asked, replace(demand, stations=stations[:size])))
        if len(question.network.stations if asked.changes else stations) <= SMALL_MAP:
            yield Series(_slices(question, asked, replace(demand, stations=stations)), share=2)


def _slices(question: Question, asked: Parameters, demand: Demand) -> list[Slice]:
    """A sample of the sliding windows mostly does as well as all of them, and sooner."""
    sized = []
    for stride in {1, -(-demand.window // _SAMPLES_A_WINDOW) if demand.sliding else 1}:
        for end in growing_ends(demand):
            sample = replace(
                end, sliding=[s for s in end.sliding if not (s - end.fixed[0]) % end.window % stride]
            )
            formula = SequenceFormula(question, asked, sample)
            if formula.estimated_clauses > _MOST_CLAUSES:
                break
            proof = too_few_trains(Journeys(sample, sample.starts))
            piece = Slice(formula.write, f"too few trains for {the_last(end)}", proof)
            sized.append((formula.estimated_clauses * len(sample.starts), piece))
    return [piece for _, piece in sorted(sized, key=lambda each: each[0])]

"""How trains move and share the network: every rule but the service."""

from itertools import pairwise, permutations

from encoding.timetable.demands import closures
from encoding.timetable.formula.variables import TimetableFormula, TrainVariables
from encoding.timetable.rules import longest_stay
from optimizer import FALSE, TRUE, Clauses, Literal
from railway.timetable.network import Place

_MOST_PLACES_TO_ORDER = 400


def operate(model: TimetableFormula, *, delay_by_minute: bool = False) -> None:
    for train in model.trains:
        one_place(model, train)
        follow_the_track(model, train)
        must_stop(model, train)
        dwell(model, train)
        running_time(model, train)
        delay_limit(model, train, delay_by_minute)
        turn_back(model, train)
    one_per_segment(model)
    single_track(model)
    station_capacity(model)
    closure(model)
    fixed_train(model)
    if model.parameters.rules.constraints:
        # It loads all of `Model`, which no other question needs.
        from encoding.timetable.formula.constraints import own_constraints

        own_constraints(model)


def one_place(model: TimetableFormula, train: TrainVariables) -> None:
    """A train that runs is in exactly one place, and one that does not is nowhere."""
    for minute in model.timeline:
        places = [column[minute] for column in train.at.values()]
        model.formula.when(train.runs).add(places)
        model.formula.always.at_most(1, places)
    if train.runs != TRUE:
        model.formula.when(-train.runs).extend((-at[model.timeline.start],) for at in train.at.values())


def follow_the_track(model: TimetableFormula, train: TrainVariables) -> None:
    """A train stays or moves on to a next place. Stating it backwards too helps the solver."""
    network = model.network
    onward: dict[Place, list[Place]] = {place: [place] for place in model.places}
    for segment in network.durations:
        onward[segment.start].append(segment)
        onward[segment].append(segment.end)
        if model.explaining or _may_pass(model, train, segment.end) != FALSE:
            onward[segment] += network.leaving[segment.end]
    backward: dict[Place, list[Place]] = {place: [] for place in model.places}
    for place, nexts in onward.items():
        for next_ in nexts:
            backward[next_].append(place)
    for place, at in train.at.items():
        after, before = [train.at[p] for p in onward[place]], [train.at[p] for p in backward[place]]
        model.formula.always.extend([-at[t], *[there[t + 1] for there in after]] for t in _steps(model, 1))
        model.formula.always.extend([-at[t + 1], *[there[t] for there in before]] for t in _steps(model, 1))


def must_stop(model: TimetableFormula, train: TrainVariables) -> None:
    """Only a fast train at a small station goes from segment straight to segment."""
    for segment in model.network.durations:
        may_pass = _may_pass(model, train, segment.end)
        # Unless explaining, a train that never passes has no such move to forbid.
        if may_pass != TRUE and (model.explaining or may_pass != FALSE):
            on, in_station = train.at[segment], train.at[segment.end]
            with model.formula.rule(model.rules.must_stop(segment.end)) as rule:
                rule.when(-may_pass).extend((-on[t], on[t + 1], in_station[t + 1]) for t in _steps(model, 1))


def dwell(model: TimetableFormula, train: TrainVariables) -> None:
    """A stop lasts at least the shortest wait."""
    for station in model.network.numbers:
        with model.formula.rule(model.rules.dwell(station)) as rule:
            _stay_at_least(model, rule, train.at[station], model.parameters.time_wait)


def running_time(model: TimetableFormula, train: TrainVariables) -> None:
    """A segment takes at least its duration."""
    for segment, minutes in model.network.durations.items():
        with model.formula.rule(model.rules.running_time(segment)) as rule:
            _stay_at_least(model, rule, train.at[segment], minutes)


def delay_limit(model: TimetableFormula, train: TrainVariables, by_minute: bool) -> None:
    """No train is on a segment for more minutes in a row than the limit."""
    if model.parameters.delay_limit is None:
        return
    for segment, minutes in model.network.durations.items():
        limit, whole = longest_stay(minutes, model.parameters.delay_limit), model.rules.delay_limit(segment)
        for first in _steps(model, limit):
            with model.formula.rule(
                model.rules.no_delay_at(segment, first + limit) if by_minute else whole
            ) as rule:
                rule.add([-on for on in train.at[segment][first : first + limit + 1]])


def turn_back(model: TimetableFormula, train: TrainVariables) -> None:
    """A train goes back the way it came only where it may turn, and not before the turnaround is over."""
    turnaround = min(model.parameters.turnaround or 0, model.timeline.stop)
    for segment, came in train.came_by.items():
        on, there, back = train.at[segment], train.at[segment.end], train.at[segment.reverse]
        model.formula.always.extend((-on[t], came[t]) for t in model.timeline)
        model.formula.always.extend((-came[t], -there[t + 1], came[t + 1]) for t in _steps(model, 1))
        with model.formula.rule(model.rules.turn_back(segment.end)) as rule:
            if segment.end not in model.network.turning_places:
                rule.extend((-came[t], -back[t + 1]) for t in _steps(model, 1))
                continue
            for ahead in range(1, turnaround + 1):
                rule.extend((-on[t], -came[t + ahead - 1], -back[t + ahead]) for t in _steps(model, ahead))


def single_track(model: TimetableFormula) -> None:
    """No two trains use a single track in opposite directions, in one minute or in consecutive ones."""
    for segment in sorted(model.network.single_tracks):
        with model.formula.rule(model.rules.single_track(segment)) as rule:
            for one, other in permutations(model.trains, 2):
                out, back = one.at[segment], other.at[segment.reverse]
                rule.extend((-out[t], -back[t]) for t in model.timeline)
                rule.extend((-out[t], -back[t + 1]) for t in _steps(model, 1))
                rule.extend((-out[t + 1], -back[t]) for t in _steps(model, 1))


def one_per_segment(model: TimetableFormula) -> None:
    """A segment holds one train."""
    for segment in model.network.durations:
        with model.formula.rule(model.rules.one_per_segment(segment)) as rule:
            for minute in model.timeline:
                rule.at_most(1, model.trains_at(segment, minute))


def station_capacity(model: TimetableFormula) -> None:
    """A station holds no more trains than it has platforms."""
    for station in model.network.stations:
        with model.formula.rule(model.rules.capacity(station.number)) as rule:
            for minute in model.timeline:
                rule.at_most(station.capacity, model.trains_at(station.number, minute))


def closure(model: TimetableFormula) -> None:
    """While a place is closed, it holds no more trains than it has room left."""
    for place, minutes, room, entry in closures(model.network, model.parameters):
        if inside := model.within_the_timeline(minutes):
            with model.formula.rule(model.rules.closure(entry)) as rule:
                for minute in inside:
                    rule.at_most(room, model.trains_at(place, minute))


def fixed_train(model: TimetableFormula) -> None:
    """One of the trains makes all the calls."""
    for entry, fixed in enumerate(model.parameters.rules.trains, 1):
        if inside := model.within_the_timeline([minute for _, minute in fixed.calls]):
            chosen = model.formula.variables(len(model.trains))
            for is_it, train in zip(chosen, model.trains, strict=True):
                model.formula.when(is_it).extend([train.at[s][m]] for s, m in fixed.calls if m in inside)
            with model.formula.rule(model.rules.fixed_train(entry)) as rule:
                rule.add(chosen)


def break_symmetry(model: TimetableFormula, minute: int) -> None:
    """Symmetry breaking: trains of one type are interchangeable, so order them by their place at one minute.

    This is no rule of the railway: it spares a proof from trying every numbering. A user's constraints can
    tell trains apart.
    """
    if len(model.places) > _MOST_PLACES_TO_ORDER or model.parameters.rules.constraints:
        return
    for train, twin in pairwise(model.trains):
        for same_type in ((train.fast, twin.fast), (-train.fast, -twin.fast)):
            if FALSE not in same_type:
                model.formula.when(*same_type, twin.runs).extend(
                    [-train.at[place][minute], *(twin.at[later][minute] for later in model.places[rank:])]
                    for rank, place in enumerate(model.places)
                )


def _may_pass(model: TimetableFormula, train: TrainVariables, station: int) -> Literal:
    return FALSE if model.network.station(station).big else train.fast


def _steps(model: TimetableFormula, ahead: int) -> range:
    """The minutes from which the timeline goes on for `ahead` more."""
    return range(model.timeline.start, model.timeline.stop - ahead)


def _stay_at_least(model: TimetableFormula, rule: Clauses, at: list[Literal], minutes: int) -> None:
    """A train that comes at t + 1 is still there later, as far as the timeline goes."""
    for ahead in range(2, min(minutes, model.timeline.stop) + 1):
        rule.extend((at[t], -at[t + 1], at[t + ahead]) for t in _steps(model, ahead))

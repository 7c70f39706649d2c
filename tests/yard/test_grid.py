"""The grid of task starts: the operator's by default, and the user's alone with a step."""

from railsat import Limits, yard
from railway.yard.instance import Connection
from tests.yard import builders
from tests.yard.builders import ARRIVAL, DEPARTURE, train

ONE_JOB = Limits(jobs=1)
COMES, GOES = train(ARRIVAL, "1", 361), train(DEPARTURE, "2", 425)
TIGHT = builders.yard(
    [COMES, GOES], [Connection(COMES, GOES, ("W",))], machines=(20, 10, 10), manual=(0, 0, 0, 0, 10)
)


def test_a_step_replaces_the_machines_own_grids_too():
    result = yard.solve(TIGHT, yard.Options(step=1), limits=ONE_JOB)
    assert result.status == "optimal" and "grid" not in result.headline()


def test_a_verdict_names_the_grid_and_a_finer_one_is_a_repair():
    result, why = yard.solve(TIGHT, limits=ONE_JOB), yard.explain(TIGHT, limits=ONE_JOB)
    for told in (result, why):
        assert told.status == "infeasible" and "a grid of 10 minutes, and machines" in told.headline()
    assert result.document()["parameters"]["step"] is None
    options = yard.Options(**why.repairs[0].change["parameters"])
    assert options.step == 10 and yard.solve(TIGHT, options, limits=ONE_JOB).status == "optimal"

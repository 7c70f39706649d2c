"""What operators' feeds need: pools, through running, twin termini, and days that do not balance."""

import json
from dataclasses import replace

import pytest

from optimizer import Limits
from railsat import InputError, Status, rotation
from railsat.rotation.reading import read_in_time
from railway.clock import format_time, parse_time
from tests.gtfs.feeds import EXAMPLE, MONDAY, running, with_columns, zipped
from tests.rotation.cases import ONE_JOB, SHUTTLE
from tests.support import SHARED, needs_shared

LINE = {"A": (0, 0), "B": (5, 0), "C": (10, 0), "D": (10, 4)}
TRANSFERS = "from_trip_id,to_trip_id,transfer_type\n"


@pytest.fixture
def solve(tmp_path):
    return lambda tables, **options: rotation.solve(
        zipped(tmp_path / "feed.zip", tables), date=MONDAY, limits=ONE_JOB, **options
    )


@pytest.fixture
def broken(tmp_path):
    """The kinds of rule that a document breaks on the feed that was last solved."""

    def check(document, **options):
        (tmp_path / "plan.json").write_text(json.dumps(document))
        return {
            v.rule
            for v in rotation.check(tmp_path / "feed.zip", tmp_path / "plan.json", **options).violations
        }

    return check


def two_routes(second):
    """One unit could work all four trips."""
    tables = running([("AC", [0, 10]), ("CD", [20, 25]), ("DC", [40, 45]), ("CA", [80, 90])], LINE)
    tables["agency.txt"] = "agency_id,agency_name\nv,Vale\nw,Weald\n"
    tables["routes.txt"] = f"route_id,agency_id,route_type\nr,v,2\n{second}\n"
    return with_columns(tables, "trips.txt", route_id="rmmr")


@pytest.mark.parametrize(
    ("second", "pool", "fleet"),
    [
        ("m,v,1", None, {"metro": 1, "train": 1}),
        ("m,w,2", None, {"Vale train": 1, "Weald train": 1}),
        ("m,v,106", None, {"unit": 1}),
        ("m,v,101", None, {"long-distance train": 1, "train": 1}),
        ("m,v,109", None, {"suburban train": 1, "train": 1}),
        ("m,v,2", "route", {"m": 1, "r": 1}),
        ("m,w,1", "all", {"unit": 1}),
    ],
)
def test_a_unit_keeps_to_its_pool(tmp_path, second, pool, fleet):
    instance = rotation.read(zipped(tmp_path / "feed.zip", two_routes(second)), date=MONDAY, pool=pool)
    assert rotation.solve(instance, limits=ONE_JOB).plan.fleet == fleet


def test_a_plan_of_one_pool_is_checked_as_such_unless_told(solve, broken):
    document = solve(two_routes("m,v,1"), pool="all").document()
    assert (broken(document), broken(document, pool="mode")) == (set(), {"unit-type"})
    del document["parameters"]["pool"]
    assert broken(document) == set()


def test_a_metro_runs_empty_on_metro_tracks_only(tmp_path):
    tables = running([("AC", [0, 4]), ("ABC", [0, 10, 20])], LINE) | {
        "routes.txt": "route_id,route_type\nr,2\nm,1\n"
    }
    feed = zipped(tmp_path / "feed.zip", with_columns(tables, "trips.txt", route_id="rm"))
    instance = rotation.read(feed, date=MONDAY, empty_runs=True)
    assert [instance.empty_runs_of(pool)["C", "A"] for pool in ("train", "metro")] == [240, 1200]


THROUGH = running([("AB", [0, 5]), ("BC", [6, 11]), ("CBA", [20, 25, 30])], LINE)


@pytest.mark.parametrize(
    "tables",
    [THROUGH | {"transfers.txt": TRANSFERS + "0,1,4\n"}, with_columns(THROUGH, "trips.txt", block_id="kkk")],
)
def test_a_through_train_keeps_its_unit(solve, broken, tables):
    apart = solve(THROUGH)
    assert (apart.value, solve(tables).value) == (2, 1)
    assert broken(apart.document()) == {"through-running"}


@pytest.mark.parametrize(
    ("second", "minutes", "blocks", "through"),
    [
        ("CD", [11, 15], "kk", {"0": "1"}),
        ("CD", [16, 20], "kk", {}),
        ("CD", [11, 15], "kl", {}),
        ("DA", [11, 15], "kk", {}),
        ("CB", [11, 15], "kk", {}),
        ("CA", [11, 19], "kk", {}),
    ],
)
def test_which_trips_of_a_block_run_through(tmp_path, second, minutes, blocks, through):
    tables = with_columns(
        running([("ABC", [0, 5, 10]), (second, minutes)], LINE), "trips.txt", block_id=blocks
    )
    assert rotation.read(zipped(tmp_path / "feed.zip", tables), date=MONDAY).through == through


def test_a_train_that_splits_keeps_its_unit_on_the_first_part(tmp_path):
    tables = running([("AB", [0, 5]), ("BC", [6, 11]), ("BD", [8, 13])]) | {
        "transfers.txt": TRANSFERS + "0,2,4\n0,1,4\n"
    }
    instance = rotation.read(zipped(tmp_path / "feed.zip", tables), date=MONDAY)
    assert instance.through == {"0": "1"} and "from '0' to '2'" in instance.feed.notes[0]


def test_a_through_train_joins_the_pools_of_its_routes(solve):
    tables = with_columns(THROUGH, "trips.txt", block_id="kkk", route_id="rmr")
    solution = solve(tables | {"routes.txt": "route_id,route_type\nr,2\nm,2\n"}, pool="route")
    assert (solution.plan.fleet, solution.document()["blocks"]) == ({"unit": 1}, 1)
    assert solution.headline().endswith("The feed has 1 block.")


@pytest.mark.parametrize(("apart", "units"), [(0.03, 1), (0.6, None)])
def test_twin_termini_are_one_place(solve, apart, units):
    trips = [("AC", [0, 10]), ("DA", [20, 30]), ("AC", [40, 50]), ("DA", [60, 70])]
    assert solve(running(trips, LINE | {"D": (10, apart)})).value == units


def test_a_day_that_does_not_balance(solve, broken):
    tables = running([("AC", [0, 10]), ("CA", [20, 30]), ("AC", [60, 70])], LINE)
    refusal = solve(tables)
    assert refusal.status is Status.INFEASIBLE
    assert {each["station"]: each["gain"] for each in refusal.document()["imbalances"]} == {"C": 1, "A": -1}
    assert (
        "--open-day: 1 unit." in refusal.text()
        and "--empty-runs: 1 unit, with 1 empty run." in refusal.text()
    )
    document = solve(tables, open_day=True).document()
    assert (document["value"], document["duties"][0]["next"]) == (1, None)
    assert (broken(document), broken(document, open_day=False)) == (set(), {"cyclic"})


def test_an_open_day_of_a_line_needs_no_way_back(tmp_path):
    (tmp_path / "in.toml").write_text(
        SHUTTLE.read_text().rpartition("[[missions]]")[0].replace("count = 2", "count = 3")
    )
    solution = rotation.solve(tmp_path / "in.toml", open_day=True, limits=ONE_JOB)
    assert solution.plan.fleet == {"railcar": 3} and "Tomorrow" not in solution.text()


def test_check_asks_for_the_document_when_given_a_zip(tmp_path):
    with pytest.raises(InputError, match="Give the JSON document"):
        rotation.check(EXAMPLE, zipped(tmp_path / "plan.zip", THROUGH))


def test_reading_stops_when_time_is_up():
    budget = Limits(1).start()
    instance = read_in_time(
        EXAMPLE, {"date": MONDAY, "empty_runs": True}, replace(budget, deadline=budget.started - 5)
    )
    assert not instance.missions and instance.parameters()["empty_runs"]
    assert budget.notes == ("Time ran out while the feed was read.",)


@needs_shared
@pytest.mark.parametrize(
    ("feed", "date", "fleet", "empty_runs", "through"),
    [
        ("gtfs/bart_2018.zip", "2018-06-06", 72, 25, 0),
        ("gtfs/septa_2018.zip", "2018-08-29", 74, 41, 282),
        ("gtfs/nyc_2018.zip", "2018-07-18", 498, 129, 0),
        ("faults/gtfs/empty-runs-slow", MONDAY, 173, 833, 0),
    ],
)
def test_real_feeds_with_empty_runs(feed, date, fleet, empty_runs, through):
    solution = rotation.solve(SHARED / feed, date=date, empty_runs=True)
    assert (solution.status, solution.value, len(solution.instance.through)) == (
        Status.OPTIMAL,
        fleet,
        through,
    )
    assert solution.changes_proven and solution.document()["changes"]["empty_runs"] == empty_runs
    assert all(len(line) <= 80 for line in solution.brief(80).splitlines()) and "peak" in solution.brief(80)


def test_trips_that_one_vehicle_works_need_no_turnaround_and_may_move_apart(solve, broken):
    tables = running([("AB", [60, 90]), ("BA", [93, 123])]) | {"transfers.txt": f"{TRANSFERS}0,1,5\n"}
    document = solve(tables, flex=2).document()
    assert document["value"] == 1
    for by, rules in ((1, set()), (-1, {"through-running"})):
        assert broken(moved(document, "1", by)) == rules


@pytest.mark.parametrize("open_day", [False, True])
@pytest.mark.parametrize("flex", [0, 1])
def test_a_link_leads_into_the_next_service_day(solve, open_day, flex):
    tables = running([("AB", [1380, 1440]), ("BC", [2, 60]), ("CA", [600, 720])])
    assert solve(tables).value == 2
    assert solve(tables | {"transfers.txt": f"{TRANSFERS}0,1,4\n"}, open_day=open_day, flex=flex).value == 1


def test_a_unit_may_be_linked_round_the_clock(solve):
    tables = running([("AB", [60, 600]), ("BA", [900, 1470])]) | {
        "transfers.txt": f"{TRANSFERS}0,1,5\n1,0,5\n"
    }
    assert solve(tables).value == 1


@pytest.mark.parametrize(("metres", "fleet"), [(250, 1), (890, 2)])
def test_stops_of_one_name_are_one_place_only_if_they_are_close(solve, metres, fleet):
    places = {"A": (0, 9), "B": (0, 0), "C": (metres / 1000, 0), "D": (0, -9)}
    tables = running([("AB", [0, 30]), ("CD", [36, 60]), ("DC", [120, 150]), ("BA", [156, 180])], places)
    assert solve(with_columns(tables, "stops.txt", stop_name=["A", "Market", "Market", "D"])).value == fleet


def test_a_replacement_bus_is_no_train(solve):
    tables = running([("AB", [0, 20]), ("BA", [30, 50]), ("BC", [25, 65]), ("CB", [0, 25])])
    solution = solve(with_columns(tables, "trips.txt", trip_route_type=["", "2", "3", "714"]))
    assert solution.value == 1 and "C" not in solution.instance.stations


@pytest.mark.parametrize(
    ("row", "kept"),
    [("A,A,1,2,2,240", True), ("A,A,1,2,1,", True), ("A,A,,,1,", True), ("A,A,,,2,240", False)],
)
def test_retiming_keeps_a_timed_transfer(solve, broken, row, kept):
    tables = running([("AB", [60, 90]), ("BA", [92, 122]), ("AC", [126, 180]), ("CA", [200, 250])])
    tables = with_columns(tables, "trips.txt", route_id="rrmm") | {
        "routes.txt": "route_id,route_type\nr,2\nm,1\n",
        "transfers.txt": f"from_stop_id,to_stop_id,{TRANSFERS.strip()},min_transfer_time\n{row}\n",
    }
    document = solve(tables, flex=2).document()
    shifts = {train["train"]: train["shift"] for train in document["trains"]}
    assert document["value"] == 2 and (shifts["2"] >= shifts["1"] > 0) == kept
    assert broken(moved(document, "2", -1)) - {"value"} == ({"timed-transfer"} if kept else set())


def moved(document, name, minutes):
    """The document with one trip later, and with no claims."""
    trains = [
        train | {key: format_time(parse_time(train[key]) + 60 * minutes) for key in ("departure", "arrival")}
        if train["train"] == name
        else train
        for train in document["trains"]
    ]
    return document | {"trains": trains, "status": "feasible"}


def test_a_verdict_names_the_rules_that_the_feed_does_not_state(solve):
    verdict = solve(two_routes("m,v,1"), flex=1).headline()
    assert all(words in verdict for words in ("5 minutes to turn", "agency and mode", "headway of 3"))


def test_a_plan_that_mixes_classes_of_train_opens_and_is_found_wrong(solve, broken):
    document = solve(two_routes("m,v,2")).document()
    solve(two_routes("m,v,101"))
    assert broken(document) == {"unit-type"}


def test_a_plan_that_takes_two_distant_stops_for_one_opens_and_is_found_wrong(solve, broken):
    trips = [("AB", [0, 30]), ("CD", [36, 60]), ("DC", [120, 150]), ("BA", [156, 180])]
    close, far = (
        with_columns(
            running(trips, {"A": (0, 9), "B": (0, 0), "C": (x, 0), "D": (0, -9)}),
            "stops.txt",
            stop_name="AMMD",
        )
        for x in (0.1, 0.9)
    )
    document = solve(close).document()
    solve(far)
    assert broken(document) == {"turnaround"}

"""`periodic from-gtfs`: the file is a line plan, and its times are the feed's."""

import pytest

from railsat import InputError, Limits, periodic
from tests.gtfs.feeds import EXAMPLE, MONDAY, running, zipped
from tests.support import SHARED, needs_shared, railsat


def derived(folder, trips, **options):
    result = periodic.from_gtfs(zipped(folder / "feed.zip", running(trips)), MONDAY, hours="7-8", **options)
    result.write(path := folder / "lines.toml")
    return result, periodic.read(path)


def every(minutes, stations, times):
    return [(stations, [start + time for time in times]) for start in range(420, 480, minutes)]


def test_both_directions_make_one_line_with_their_own_times(tmp_path):
    result, plan = derived(tmp_path, [*every(20, "ABC", [3, 8, 15]), *every(20, "CBA", [11, 19, 23])])
    [line] = plan.lines
    assert (line.interval, plan.today) == (20, (3, 8, 8, 15, 11, 19, 19, 23))
    assert result.plan.today == plan.today and not periodic.check(plan).violations
    assert "A guess: they" not in result.toml


def test_each_guess_has_its_comment(tmp_path):
    uneven = [("AB", [420, 425]), ("AB", [430, 435]), ("AB", [460, 467])]
    result, plan = derived(tmp_path, [*uneven, ("BCA", [440, 444, 450])])
    comments = " ".join(line.removeprefix("# ") for line in result.toml.splitlines())
    for guess in ("spaced evenly, 20 minutes apart", "differ by up to 2 minutes", "No other trip comes back"):
        assert guess in comments
    assert [line.interval for line in plan.lines] == [20, 20]


def test_the_tracks_allow_what_runs_today(tmp_path):
    overtaken = [
        *every(30, "ABC", [0, 12, 20]),
        *every(30, "ABD", [3, 8, 14]),
        *every(30, "EBC", [9, 13, 21]),
    ]
    _, plan = derived(tmp_path, overtaken)
    assert (plan.tracks_of(frozenset("AB")), plan.by_section[frozenset("BC")][0].headway) == (4, 1)
    assert not periodic.check(plan).violations


def test_any_name_is_text(tmp_path):
    names = ['Quote " \\ #', "[[lines]]", "Tab\there"]
    _, plan = derived(tmp_path, every(60, names, [0, 5, 9]))
    assert [name.split() for name in plan.stations] == [name.split() for name in names]


def test_what_is_printed_can_be_saved_and_given_services(tmp_path):
    printed = railsat("periodic", "from-gtfs", EXAMPLE, "--date", MONDAY, "--hours", "7-8").stdout
    plan, _, suggested = printed.partition("\n#\n")
    (path := tmp_path / "lines.toml").write_text(f"{plan}\n{suggested.replace('# ', '').replace('#', '')}")
    assert periodic.minimize_cost(path).status == "infeasible"
    path.write_text(path.read_text().replace("\nevery = 60", "\nevery = 30"))
    assert periodic.minimize_cost(path).value == 0


def test_hours_without_a_trip_are_refused():
    with pytest.raises(InputError, match="They start from 06:00 to 11:30"):
        periodic.from_gtfs(EXAMPLE, MONDAY)


def test_only_a_line_whose_directions_may_differ_has_times_back(tmp_path):
    result, _ = derived(tmp_path, [*every(60, "AB", [0, 5]), *every(60, "BA", [10, 16])])
    (path := tmp_path / "lines.toml").write_text(f"symmetric = true\n{result.toml}")
    with pytest.raises(InputError, match=r"run_back.*symmetric"):
        periodic.read(path)


@needs_shared
@pytest.mark.parametrize(
    ("feed", "date"),
    [("caltrain_2023", "2023-09-27"), ("bart_2018", "2018-06-06"), ("path_nj", "2026-01-07")],
)
def test_a_real_midday_hour_keeps_the_rules_and_has_a_proven_fleet(feed, date):
    today = periodic.from_gtfs(SHARED / "gtfs" / f"{feed}.zip", date)
    assert not periodic.check(today.plan).violations
    least = periodic.minimize_trains(today.plan, limits=Limits(150))
    assert least.status == "optimal" and least.value <= sum(today.sets.values())

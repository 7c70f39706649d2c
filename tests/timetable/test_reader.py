from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railsat import InputError, timetable
from railsat.timetable import Network, Segment, Station

CLEAN = 'B 2:4 #3 @Liège\nS 1:4 3:12 @"Two words"\n2:12 #2 @St.-Jean\n'


def test_every_item():
    network = timetable.parse(CLEAN)
    assert network.stations == (
        Station(1, "Liège", True, 3),
        Station(2, "Two words", False, 1),
        Station(3, "St.-Jean", True, 2),
    )
    assert network.durations == {(1, 2): 4, (2, 1): 4, (2, 3): 12, (3, 2): 12}


@pytest.mark.parametrize(
    "text",
    [
        '@Liège2:4B#3\n1:43:12S@"Two words"\n#22:12@St.-Jean',
        " b\t2 : 4 # 3 @ Liège \n// no station\ns 1:4 3:12 @“Two words” // a remark\n2:12 #2 @St.-Jean",
        CLEAN + "\n  \n// the end\n",
    ],
)
def test_blanks_order_and_comments_do_not_matter(text):
    assert timetable.parse(text) == timetable.parse(CLEAN)


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [
        *product(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"], ["\n", "\r\n", "\r"]),
        *product(["cp1252"], ["\n", "\r\n"]),
        ("mac-roman", "\r"),
    ],
)
def test_saved_forms(tmp_path, encoding, line_end):
    (path := tmp_path / "map.txt").write_bytes(
        CLEAN.replace("\n", line_end).replace(" #", "\u00a0#").encode(encoding)
    )
    assert timetable.read(path) == timetable.parse(CLEAN)


def test_missing_and_repeated_names_are_told_apart():
    network = timetable.parse('2:1 @A\n3:1 @A\n4:1\n1:1 @"A (1)"')
    assert len({network.label(number) for number in network.numbers}) == 4
    assert network.label(Segment(2, 3)) == "A (2) → station 3"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "at least two stations"),
        ("2:1\n\n1:1", "line 2: an empty line would renumber"),
        ("// remark\n2:1\n9:1", "line 3: there is no station 9"),
        ("1:1\n1:1", "line 1: station 1 has a segment to itself"),
        ("2:0\n1:1", "line 1: a segment's time in minutes must be from 1"),
        ("2:1.5\n1:1", "whole minutes"),
        ("2:-1\n1:1", "whole minutes"),
        ("2:1 2:3\n1:1", "two segments lead to station 2"),
        ("2:1 B S\n1:1", "the size is given twice"),
        ("2:1 #0\n1:1", "a capacity must be from 1"),
        ("2:1 # a remark\n1:1", "a comment starts with //"),
        ("2:1 @Le Havre\n1:1", "between double quotes"),
        ('2:1 @"open\n1:1', "A name follows @"),
        ("2:112:1\n" + "1:1\n" * 12, "could be '1 12:' or '11 2:'"),
        ("2:" + "9" * 5000 + "\n1:1", "must be from 1"),
        ("2:1\n" * 501, "limit of 500"),
    ],
)
def test_a_bad_map_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        timetable.parse(text)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"2:1 @A\n1:1 @B\0\n", "line 2: it holds a NUL"),
        (b" " * 2**21, "larger than the limit"),
    ],
    ids=["binary", "large"],
)
def test_a_doubtful_file_is_refused(tmp_path, content, message):
    (path := tmp_path / "map.txt").write_bytes(content)
    with pytest.raises(InputError, match=message):
        timetable.read(path)


@settings(max_examples=settings().max_examples * 5)
@given(
    st.binary(max_size=40) | st.text('123:#@BS" \n/é²٣', max_size=30).map(str.encode),
    st.integers(0, len(CLEAN)),
)
def test_any_bytes_give_a_map_or_a_located_error(tmp_path, noise, position):
    for content in (noise, CLEAN.encode()[:position] + noise + CLEAN.encode()[position:]):
        (path := tmp_path / "map.txt").write_bytes(content)
        try:
            assert isinstance(timetable.read(path), Network)
        except InputError as error:
            assert str(error).startswith(str(path))


def test_single_tracks_and_places_to_turn():
    network = timetable.parse("t2=3#2@A\n1 = 4 3:1T @T\n2:1")
    assert network.single_tracks == {(1, 2)}
    assert (network.durations[1, 2], network.durations[2, 1]) == (3, 4)
    assert [(station.turn_back, station.name) for station in network.stations] == [
        (True, "A"),
        (True, "T"),
        (False, ""),
    ]


@pytest.mark.parametrize("way_back", ["1:3", "#1"])
def test_both_ends_must_call_a_track_single(way_back):
    with pytest.raises(InputError, match=r"line 2.*line 3 does not say so.*Write 1=3 there"):
        timetable.parse(f"// A note\n2=3\n{way_back}")

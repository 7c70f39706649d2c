import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railsat import InputError, junction
from railsat.junction import Passage, SetPacking, Train
from railway.clock import format_time, parse_time
from railway.toml import read_toml

TOML = """\
[capacity]
quai = 2
[routes]
forêt = [{section = "a", enter = 0, leave = 40},
         {section = "quai", enter = 30, leave = 150}]
[[trains]]
name = "TGV 1"
time = "08:00:00"
routes = ["forêt"]
[[trains]]
name = "2"
time = "25:01"
routes = ["forêt"]
list = "saturating"
shifts = [0, 30]
prefer = {"forêt" = 2}
""".replace("\nforêt", '\n"forêt"')
DAT = "2 3\n4 5 6\n2\n1 2\n2\n2 3\n"
SCRAPS = [
    "",
    "-1",
    "1e999",
    "nan",
    "9" * 5000,
    "0x" + "f" * 5000,
    "[]",
    "{}",
    "[[1]]",
    '""',
    "true",
    "1979-05-27",
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")

    def from_content(content, suffix=".toml", reader=junction.read):
        path = folder / f"input{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(path)

    return from_content


def test_a_junction_is_read(read):
    instance = read(TOML)
    assert instance.routes == {"forêt": (Passage("a", 0, 40), Passage("quai", 30, 150))}
    assert instance.capacities == {"quai": 2}
    assert instance.trains[1] == Train("2", 90_060, ("forêt",), True, shifts=(0, 30), prefer={"forêt": 2})


@pytest.mark.parametrize(
    "saved",
    [
        TOML.encode("utf-8-sig"),
        TOML.encode("utf-16"),
        TOML.encode("cp1252"),
        TOML.replace("\n", "\r\n").replace(" = ", "\u00a0=\t"),
        TOML.replace('"08:00:00"', "08:00:00").replace('"2"', "2").replace("= 40", "= 40.0"),
        TOML.replace("name", "Name").replace("saturating", "SATURATING").replace("quai =", "Quai ="),
        TOML.replace('["forêt"]', '["Foret"]'),
    ],
    ids=range(7),
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, saved):
    assert read(saved) == read(TOML)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("shifts", "shift", r"line 15 \(trains\[2\].shift\).*Did you mean 'shifts'"),
        ('["forêt"]', '["forest"]', "line 9.*no route 'forest'. Did you mean 'forêt'"),
        ("leave = 150", "leave = 30", "line 5.*must be after enter"),
        ('section = "quai"', 'section = "A"', "line 5.*'A' and 'a' may be one section or two"),
        ('"25:01"', '"8h"', "line 12.*not a time of day"),
        ('"25:01"', "08:05", "line 12.*time in quotes"),
        ('"25:01"', "“08:05”", "line 12.*straight quotes"),
        ('time = "25:01"', "", "line 10.*'time' is missing"),
        ('"2"', '"TGV 1"', "line 10.*its own name"),
        ("[0, 30]", "[0, -30]", "line 15.*from 0"),
        ("[0, 30]", "[]", "line 15.*empty"),
        ("= 2}", "= 2.5}", "line 16.*whole number"),
        ("quai = 2", 'quai = "2"', "line 2.*without quotes"),
        ("quai = 2", "quai = 2\nQuai = 3", "line 3.*already"),
        ('"saturating"', '"extra"', "line 14.*'timetable' or 'saturating'"),
        ("[0, 30]", str(list(range(50_000))), "line 10.*limit of 50,000 choices"),
        ("quai = 2", "a." * 10_000 + "a = 2", "line 2.*dotted parts"),
        ("quai = 2", "#" * 2**20, "limit of 1 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_located(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(TOML.replace(old, new))


def test_a_capacity_that_no_route_uses_is_noted(read):
    assert "Did you mean 'quai'?" in read(TOML.replace("quai =", "quais =")).notes[0]


def test_a_train_does_not_hinder_itself(read):
    assert read(TOML.replace('"a"', '"quai"')).routes["forêt"] == (Passage("quai", 0, 150),)


def test_too_many_conflicts_are_refused_before_they_are_listed(read):
    instance = read(TOML.replace("[0, 30]", str(list(range(20_000)))).replace("= 40", "= 4000"))
    with pytest.raises(InputError, match="limit of 10,000,000"):
        junction.solve(instance)


def test_set_packing_is_read_whatever_its_line_breaks(read):
    assert (
        read(DAT, ".dat") == read(DAT.replace("\n", "\t"), ".DAT") == SetPacking((4, 5, 6), ((1, 2), (2, 3)))
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DAT[:-3], "line 6.*ends before a column of row 2"),
        (DAT + "1 3", "line 7.*follows the last"),
        (DAT.replace("1 2", "0 2"), "line 4.*from 1 to 3, not '0'"),
        (DAT.replace("5", "5.5"), "line 2.*weight"),
        ("1 999999999", "line 1.*columns.*50,000"),
        ("", "line 1.*ends before the number of rows"),
    ],
)
def test_a_mistake_in_set_packing_is_located(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, ".dat")


@st.composite
def mutants(draw, text):
    words = text.replace("\n", " \n ").replace(",", " ,").replace("}", " }").split(" ")
    words[draw(st.integers(0, len(words) - 1))] = draw(st.sampled_from([*SCRAPS, *words]))
    return " ".join(words)


@pytest.mark.parametrize(("suffix", "text"), [(".toml", TOML), (".dat", DAT)], ids=["toml", "dat"])
@given(data=st.data())
def test_any_bytes_give_an_instance_or_a_located_error(read, suffix, text, data):
    for content in data.draw(st.tuples(st.binary(), *[mutants(text)] * 4)):
        try:
            assert isinstance(read(content, suffix), junction.Junction | SetPacking)
        except InputError as error:
            assert f"input{suffix}" in str(error)


def test_every_value_of_a_toml_file_knows_its_line(read):
    lines = [
        's = """',
        '[x]"""',
        "a = 3 # = [",
        '[t."b c"]',
        "d.e = [",
        "6, {f = 6, g = [",
        "7]}, '],',",
        "8]",
    ]
    text = "\n".join([*lines, "[[u]]", "[[u]]", "v = 11", "[u.w]", "x = 13"])

    def numbers(entry):
        if isinstance(entry.value, dict | list):
            for member in entry.items() if isinstance(entry.value, list) else entry.members().values():
                yield from numbers(member)
        elif isinstance(entry.value, int):
            yield entry

    found = list(numbers(read(text, reader=read_toml)))
    assert len(found) == 7
    assert all(f"line {entry.value} (" in str(entry.error("")) for entry in found)


@given(st.integers(0, 99 * 3600), st.booleans())
def test_a_printed_time_reads_back(seconds, with_seconds):
    assert parse_time(format_time(seconds, with_seconds=with_seconds)) == seconds


@pytest.mark.parametrize("value", ["8", "08:60", "-1:00", 480, datetime.time(8, microsecond=1)])
def test_what_is_no_time_is_refused(value):
    with pytest.raises(ValueError, match=r"time of day|fraction"):
        parse_time(value)

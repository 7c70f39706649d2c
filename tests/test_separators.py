"""The separator of a table is told by its headings, whatever else the file holds."""

import pytest

from railway.separators import SEPARATORS, Header, header_among


@pytest.mark.parametrize("separator", SEPARATORS)
def test_a_title_and_lists_within_cells_do_not_mislead(separator):
    rows = [f'DEB{separator}"1,2;3,4|5"'] * 9
    lines = ["Machines, yards; tracks | week 32", "", f"name{separator}closed", *rows]
    header = header_among(lines, lambda cells: len({"name", "closed"} & {*cells}))
    assert header == Header(3, separator, ["name", "closed"])

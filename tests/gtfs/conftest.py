import pytest

from railway.gtfs.reader import read_feed
from tests.gtfs.feeds import MONDAY, zipped


@pytest.fixture
def read(tmp_path):
    """Read these tables as a zip."""
    return lambda tables, date=MONDAY, routes=(): read_feed(
        zipped(tmp_path / "feed.zip", tables), date, routes
    )

"""The lines on the ground that trips follow, from shapes.txt."""

from collections.abc import Collection

from railway.errors import InputError
from railway.gtfs.archive import Archive
from railway.gtfs.day import Position
from railway.gtfs.table import Table


def read_shapes(archive: Archive, wanted: Collection[str]) -> dict[str, list[Position]]:
    """Tracks can be worked out without them, so a flawed shape is only left out."""
    if "shapes" not in archive or not wanted:
        return {}
    table = Table(archive, "shapes", "shape_id shape_pt_sequence shape_pt_lat shape_pt_lon")
    points: dict[str, list[tuple[int, float, float]]] = {shape: [] for shape in wanted}
    try:
        for shape, sequence, latitude, longitude in table:
            if shape in points:
                try:
                    if table.damage:
                        raise table.damage
                    place = (
                        table.decimal("shape_pt_lat", latitude, 90),
                        table.decimal("shape_pt_lon", longitude, 180),
                    )
                    points[shape].append((table.whole("shape_pt_sequence", sequence), *place))
                except InputError as error:
                    archive.flaws.note("Left out, as flawed", "shape", str(error).rstrip("."))
                    del points[shape]
    except InputError as error:
        archive.flaws.note("Left out, as flawed", "table", str(error).rstrip("."))
        return {}
    return {
        shape: [Position(*point[1:]) for point in sorted(found)] for shape, found in points.items() if found
    }

"""Where to draw each station of a map."""

import math

from railway.timetable.network import Network
from reports.timetable.presentation import Presentation, feed_stations

_ROUNDS = 150
_MOST_WORK = 3_000_000


def station_places(network: Network, presentation: Presentation) -> dict[int, complex]:
    """Where the stations are, if all their coordinates are known; otherwise a diagram of even steps."""
    known = [at for station in feed_stations(network) if (at := presentation.feed.position(station))]
    if len(set(known)) == len(network.stations):
        narrowing = math.cos(math.radians(known[0].latitude))
        places = [complex(at.longitude * narrowing, at.latitude) for at in known]
    else:
        places = _even_steps(network)
    return dict(zip(network.numbers, places, strict=True))


def _even_steps(network: Network) -> list[complex]:
    """Stress majorization from classical scaling: distances on paper follow the count of segments."""
    import networkx as nx
    import numpy as np

    graph = nx.Graph(list(network.durations))
    graph.add_nodes_from(network.numbers)
    steps = nx.floyd_warshall_numpy(graph, list(network.numbers))
    steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
    count = len(steps)
    centring = np.eye(count) - 1 / count
    spreads, axes = np.linalg.eigh(-centring @ steps**2 @ centring / 2)
    places = (axes[:, -2:] * np.sqrt(spreads[-2:].clip(0))) @ np.array([1j, 1])
    if any(neighbours > 2 for _, neighbours in graph.degree) or not nx.is_connected(graph):
        # Branches of one length start on top of each other, and need a nudge to part.
        places += 0.01 * np.exp(1j * np.arange(count) ** 2)
    weights = np.divide(1, steps**2, out=np.zeros_like(steps), where=steps > 0)
    solver = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, 1e-10, hermitian=True)
    for _ in range(min(_ROUNDS, _MOST_WORK // count**2)):
        apart = places[:, None] - places
        places = solver @ (weights * steps * apart / np.maximum(abs(apart), 1e-9)).sum(axis=1)
    lengthwise = places * np.exp(-0.5j * np.angle((places**2).sum()))
    return [complex(place) for place in lengthwise * (-1 if lengthwise[0].real > 0 else 1)]

"""Draw a Netzgrafik for a test."""

import json
from itertools import count, pairwise

FREQUENCIES = [(15, 0), (20, 0), (30, 0), (60, 0), (120, 0), (120, 60)]
TIME_KEYS = ("sourceDeparture", "targetArrival", "targetDeparture", "sourceArrival")


def _time(minutes, lock=False):
    return {"time": minutes, "consecutiveTime": 0, "lock": lock}


class Sketch:
    """Nodes stand from left to right, unless they are given as name=(x, y)."""

    def __init__(self, names="", **places):
        self._ids = count(100)
        places = {name: (200 * n, 0) for n, name in enumerate(names)} | places
        self.nodes = {name: self._node(n, name, *place) for n, (name, place) in enumerate(places.items())}
        hours = [[], [{"from": 360, "to": 540}], [{"from": 1320, "to": 120}]]
        category = {"fachCategory": "HaltezeitA", "minimalTurnaroundTime": 4, "sectionHeadway": 2}
        self.document = {
            "nodes": list(self.nodes.values()),
            "trainrunSections": [],
            "trainruns": [],
            "metadata": {
                "trainrunCategories": [{"id": 0, "shortName": "", **category}],
                "trainrunFrequencies": [
                    {"id": n, "frequency": f, "offset": o} for n, (f, o) in enumerate(FREQUENCIES)
                ],
                "trainrunTimeCategories": [
                    {"id": n, "dayTimeInterval": h, "weekday": []} for n, h in enumerate(hours)
                ],
            },
        }

    def _node(self, number, name, x, y):
        lists = {"ports": [], "transitions": [], "connections": []}
        dwells = {"trainrunCategoryHaltezeiten": {"HaltezeitA": {"no_halt": False, "haltezeit": 1}}}
        return {
            "id": number,
            "betriebspunktName": name,
            "fullName": name,
            "positionX": x,
            "positionY": y,
            **lists,
            "connectionTime": 3,
            **dwells,
        }

    def line(self, name, route, start, runs, dwells=1, *, every=60, offset=0, one_way=False, hours=0):
        trainrun = {
            "id": next(self._ids),
            "name": name,
            "categoryId": 0,
            "frequencyId": FREQUENCIES.index((every, offset)),
            "trainrunTimeCategoryId": hours,
            "direction": "one_way" if one_way else "round_trip",
        }
        self.document["trainruns"].append(trainrun)
        return self.part(route, start, runs, dwells)

    def part(self, route, start, runs, dwells=1):
        """Of the last line, with symmetric times. A dwell of 0 is a pass."""
        sections, dwells = [], [dwells] * len(runs) if not isinstance(dwells, list) else [*dwells, 0]
        for (source, target), run, dwell in zip(pairwise(route), runs, dwells, strict=True):
            section = {
                "id": next(self._ids),
                "trainrunId": self.document["trainruns"][-1]["id"],
                "travelTime": _time(run, True),
            }
            section |= {
                key: _time(round(t % 60, 6))
                for key, t in zip(TIME_KEYS, (start, start + run, -start - run, -start), strict=True)
            }
            for side, name in (("source", source), ("target", target)):
                section |= {f"{side}NodeId": self.nodes[name]["id"], f"{side}PortId": next(self._ids)}
                self.nodes[name]["ports"].append(
                    {"id": section[f"{side}PortId"], "trainrunSectionId": section["id"]}
                )
            sections.append(section)
            start += run + dwell
        for (before, after), dwell in zip(pairwise(sections), dwells, strict=False):
            self.join(before, after, isNonStopTransit=not dwell)
        self.document["trainrunSections"] += sections
        return sections

    def join(self, before, after, kind="transitions", **keys):
        node = self.document["nodes"][before["targetNodeId"]]
        node[kind].append(
            {
                "id": next(self._ids),
                "port1Id": before["targetPortId"],
                "port2Id": after["sourcePortId"],
                **keys,
            }
        )

    def save(self, folder):
        (path := folder / "drawn.json").write_text(json.dumps(self.document))
        return path


def turn_round(section):
    """Swap source and target, as older files do."""
    for key in ("NodeId", "PortId", "Departure", "Arrival"):
        section[f"source{key}"], section[f"target{key}"] = section[f"target{key}"], section[f"source{key}"]


def without_times(value):
    """All that writing back must leave alone."""
    if isinstance(value, list):
        return [without_times(member) for member in value]
    if isinstance(value, dict):
        changing = ("time", "consecutiveTime", "frequencyId", "backwardTravelTime")
        return {key: without_times(member) for key, member in value.items() if key not in changing}
    return value

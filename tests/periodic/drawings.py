"""Draw a Netzgrafik for a test."""

import json
from itertools import count, pairwise

FREQUENCIES = [(15, 0), (20, 0), (30, 0), (60, 0), (40, 0), (90, 0), (120, 0), (120, 60)]
TIME_KEYS = ("sourceDeparture", "targetArrival", "targetDeparture", "sourceArrival")


def _time(minutes, lock=False):
    return {"time": minutes, "consecutiveTime": 0, "lock": lock}


class Sketch:
    """Nodes stand from left to right, unless they are given as name=(x, y)."""

    def __init__(self, names="", **places):
        self._ids = count(100)
        places = {name: (200 * n, 0) for n, name in enumerate(names)} | places
        self.nodes = {name: self._node(n, name, *place) for n, (name, place) in enumerate(places.items())}
        category = {
            "colorRef": "S",
            "order": 0,
            "fachCategory": "HaltezeitA",
            "minimalTurnaroundTime": 4,
            "sectionHeadway": 2,
        }
        self.document = {
            "nodes": list(self.nodes.values()),
            "trainrunSections": [],
            "trainruns": [],
            **{key: [] for key in ("resources", "freeFloatingTexts", "labels", "labelGroups")},
            "metadata": {
                "trainrunCategories": [{"id": 0, "shortName": "", **category}],
                "trainrunFrequencies": [
                    {"id": n, "frequency": f, "offset": o, "linePatternRef": "60"}
                    for n, (f, o) in enumerate(FREQUENCIES)
                ],
                "trainrunTimeCategories": [],
            },
        }
        for span in ((), (360, 540), (1320, 120)):
            self.hours(*span)

    def hours(self, *span, days=()):
        """The id of a new time category."""
        categories = self.document["metadata"]["trainrunTimeCategories"]
        daily = [dict(zip(("from", "to"), span, strict=True))] if span else []
        categories.append(
            {"id": len(categories), "dayTimeInterval": daily, "weekday": list(days), "linePatternRef": "7/24"}
        )
        return len(categories) - 1

    def _node(self, number, name, x, y):
        lists = {"ports": [], "transitions": [], "connections": [], "labelIds": []}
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
            "labelIds": [],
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

    def without_ports(self):
        """The editor's form for third parties."""
        for node in self.nodes.values():
            node["ports"], node["transitions"] = [], []
        for section in self.document["trainrunSections"]:
            del section["sourcePortId"], section["targetPortId"]
        return self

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


def random_sketch(chance, rings=True):
    sketch = Sketch(**{name: (chance.randint(0, 9) * 100, n * 70) for n, name in enumerate("ABCD")})
    usual = chance.choice([9, 70])
    for name in "WXYZ":
        every = chance.choice([30, 40, 60, 90, 120, 120, 120])
        route = chance.choice(["AB", "BA", "ABC", "CBA", "ABCA", "ABCBD", "AB CD"]).split()
        start, run = chance.choice([0, 0, 1, 59, 59.5]), usual + chance.randrange(2)
        offset, one_way = chance.choice([0, 60]) * (every == 120), chance.random() < 0.3
        sections = sketch.line(
            name, route[0], start, [run] * (len(route[0]) - 1), every=every, offset=offset, one_way=one_way
        )
        if route[0] == "ABCA" and rings and chance.random() < 0.7:
            sketch.join(sections[-1], sections[0], isNonStopTransit=False)
        sections += sketch.part(route[1], 59, [8]) if route[1:] else []
        for section in sections:
            if chance.random() < 0.3:
                section["sourceSymmetry"] = section["targetSymmetry"] = False
            if not one_way and chance.random() < 0.5:
                turn_round(section)
            section[chance.choice(TIME_KEYS)]["lock"] = chance.random() < 0.05
    chance.shuffle(sketch.document["trainrunSections"])
    sketch.document["own"] = {"note": "kept\u00a0as it is"}
    return sketch

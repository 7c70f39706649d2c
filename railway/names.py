"""Look up a name that a person has typed."""

from collections.abc import Iterable, Mapping

from railway.files import fold
from railway.toml import Entry, suggestion


class Names:
    """Finds a name as written or, if that leaves no doubt, without letter case and accents."""

    def __init__(self, noun: str, names: Iterable[str], aliases: Mapping[str, str] | None = None) -> None:
        self.all = dict.fromkeys(names)
        self._noun = noun
        self._folded: dict[str, dict[str, None]] = {}
        for written, name in [*((name, name) for name in self.all), *(aliases or {}).items()]:
            self._folded.setdefault(fold(written), {})[name] = None

    def find(self, entry: Entry) -> str:
        name = entry.name()
        match [name] if name in self.all else list(self._folded.get(fold(name), ())):
            case [found]:
                return found
            case [one, other, *_]:
                raise entry.error(f"'{name}' could be '{one}' or '{other}'. Write it exactly.")
        raise entry.error(f"there is no {self._noun} '{name}'. {suggestion(name, self.all)}")

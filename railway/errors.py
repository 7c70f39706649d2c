"""The one error that bad input raises."""


class InputError(ValueError):
    """Bad input or usage. The message names the place, the cause and, where there is one, the mend."""

    @classmethod
    def at(cls, source: object, place: str, problem: str) -> "InputError":
        """As in `map.txt, line 3: there is no station 9`."""
        return cls(f"{source}, {place}: {problem}")

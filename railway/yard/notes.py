"""Flaws of a workbook that cannot change the answer."""


class Notes:
    """Those of one kind make one line: the first, and a count of the others."""

    def __init__(self) -> None:
        self._by_kind: dict[str, list[str]] = {}

    def add(self, kind: str, text: str) -> None:
        """`kind` is a plural, like `trains without wagons`."""
        self._by_kind.setdefault(kind, []).append(text)

    def lines(self) -> tuple[str, ...]:
        return tuple(
            f"Warning: {len(texts):,} {kind}. The first: {texts[0]}" if texts[1:] else f"Warning: {texts[0]}"
            for kind, texts in self._by_kind.items()
        )

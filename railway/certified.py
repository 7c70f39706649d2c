"""How much of a verdict a certificate proves."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Certified:
    """No plan is better than the `bound`, which is an upper one if the value `is_maximised`."""

    bound: float | None
    is_whole: bool
    has_no_plan: bool = False
    is_maximised: bool = False

    def reaches(self, claimed: object) -> bool:
        if claimed is None or self.has_no_plan:
            return True
        if self.bound is None or not isinstance(claimed, int | float):
            return False
        return self.bound <= claimed if self.is_maximised else self.bound >= claimed

    def text(self) -> str:
        if self.is_whole:
            return "The certificate proves the verdict."
        if self.bound is None:
            return "The certificate proves no part of the verdict."
        return f"The certificate proves only a bound of {self.bound:,}."

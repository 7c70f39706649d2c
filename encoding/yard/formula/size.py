"""Refuse a formula that would not fit in memory, before it is written."""

from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.windows import MAX_STARTS, soft_windows, windows_of
from railway.errors import InputError


def starts_of(case: Case, *, soft: bool = False) -> int:
    if not case.is_ever_open:
        return 0
    jobs = Jobs(case, every_task=case.staffed)
    return (soft_windows(jobs, case.instance.trains, near=True) if soft else windows_of(jobs, near=True)).size


def require_small(case: Case, source: object, *, soft: bool = False) -> None:
    if (size := starts_of(case, soft=soft)) > MAX_STARTS:
        raise InputError(
            f"{source}: its tasks have {size:,} possible starts, past the limit of {MAX_STARTS:,}. "
            "Plan a shorter period, or give a larger --step."
        )

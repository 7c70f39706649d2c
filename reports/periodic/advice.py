"""What to say when a search ends with no timetable."""

from railway.periodic.lines import LinePlan
from railway.periodic.network import Network
from railway.words import counted
from reports.periodic import premises


def no_timetable(instance: LinePlan | Network, choosing: bool = False) -> str:
    """If `choosing`, any project could be built."""
    limits, advice = premises.limits(instance), "`railsat periodic explain` says why."
    if isinstance(instance, LinePlan) and instance.open_projects:
        if choosing:
            limits = f", whatever is built{limits}"
        else:
            advice += " `minimize cost` chooses projects to build."
    return f"no timetable keeps every rule{limits}. {advice}"


def size_in_words(instance: LinePlan | Network) -> str:
    if isinstance(instance, Network):
        activities = counted(len(instance.activities), "activity", "activities")
        return f"The network has {counted(instance.events, 'event')} and {activities}."
    sections = counted(len(instance.by_section), "section")
    return f"The plan has {counted(len(instance.lines), 'line')} on {sections}."


def next_steps(instance: LinePlan | Network) -> list[str]:
    steps = ["Allow more time with --time-limit, and more cores with --jobs."]
    if isinstance(instance, LinePlan):
        if instance.today:
            steps.append(
                "Change --flex: a smaller one is searched sooner, and a larger one leaves more room."
            )
        if instance.ticks > 1:
            steps.append(
                f"Round times to whole minutes. Steps of {instance.minutes(1)} make the search larger."
            )
        steps.append("Plan the busiest corridor alone first, and lock its times.")
    return steps

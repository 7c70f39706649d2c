"""The slack of a periodic activity, as a variable."""

from optimizer import Expression, Model


def periodic_slack(model: Model, difference: Expression, lower: int, upper: int, period: int) -> Expression:
    """(`difference` − `lower`) mod `period`, by an integer offset as in the usual integer program."""
    excess = difference - lower
    return model.variable_for(
        excess - period * model.quotient(excess, period), 0, min(upper - lower, period - 1)
    )

"""A formula as DIMACS text, for any other solver."""

from collections.abc import Iterator, Mapping

from optimizer.sat.formula import Formula, Literal


def dimacs_lines(formula: Formula, soft: Mapping[Literal, int] | None = None) -> Iterator[str]:
    """CNF or, with `soft` literals and their weights, WCNF. A comment names the rule above its clauses."""
    clauses = formula.kept_clauses()
    weights = {literal: weight for literal, weight in (soft or {}).items() if weight}
    top = sum(weights.values()) + 1
    hard = "" if soft is None else f"{top} "
    if soft is None:
        yield f"p cnf {formula.top} {len(clauses)}\n"
    else:
        yield f"p wcnf {formula.top} {len(clauses) + len(weights)} {top}\n"
    for index, clause in enumerate(clauses):
        if index in formula.headings:
            rule = formula.headings[index]
            yield f"c {rule.kind}: {' '.join(rule.text.split())}\n" if rule else "c definitions\n"
        yield f"{hard}{' '.join(map(str, [*clause, 0]))}\n"
    if weights:
        yield "c soft rules\n"
    for literal, weight in weights.items():
        yield f"{weight} {literal} 0\n"

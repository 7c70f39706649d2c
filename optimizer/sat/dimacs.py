"""A formula as DIMACS text, for any other solver."""

from collections.abc import Iterator, Mapping

from optimizer.sat.formula import Formula, Literal


def dimacs_lines(formula: Formula, soft: Mapping[Literal, int] | None = None) -> Iterator[str]:
    """CNF or, with `soft` literals and their weights, WCNF. A comment names the rule above its clauses.

    WCNF is as the MaxSAT Evaluation has had it since 2022: no header, and `h` before a hard clause.
    """
    clauses = formula.kept_clauses()
    weights = {literal: weight for literal, weight in (soft or {}).items() if weight}
    hard = "" if soft is None else "h "
    if soft is None:
        yield f"p cnf {formula.top} {len(clauses)}\n"
    for index, clause in enumerate(clauses):
        if index in formula.headings:
            rule = formula.headings[index]
            yield f"c {rule.kind}: {' '.join(rule.text.split())}\n" if rule else "c definitions\n"
        yield f"{hard}{' '.join(map(str, [*clause, 0]))}\n"
    if weights:
        yield "c soft rules\n"
    for literal, weight in weights.items():
        yield f"{weight} {literal} 0\n"

"""A formula and its refutation, in the standard text formats."""

from dataclasses import dataclass

from optimizer.sat.formula import Formula


@dataclass(frozen=True, repr=False)
class Refutation:
    """Any DRAT checker reads the two."""

    cnf: bytes
    drat: bytes

    def flaw(self, formula: Formula) -> str | None:
        """Why it does not refute this formula, if it does not."""
        from optimizer.proofs.rup import first_flaw

        if (own := cnf_of(formula)) != self.cnf:
            return "its formula is not the one that this input gives"
        return first_flaw(formula.top, own.partition(b"\n")[2], self.drat)


def cnf_of(formula: Formula) -> bytes:
    clauses = formula.kept_clauses()
    lines = (" ".join(map(str, (*clause, "0\n"))) for clause in clauses)
    return f"p cnf {formula.top} {len(clauses)}\n{''.join(lines)}".encode()

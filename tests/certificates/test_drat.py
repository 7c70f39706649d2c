"""The proof checker against plain unit propagation, on true proofs and on spoilt ones."""

from random import Random

import pytest
from pysat.solvers import Solver

from optimizer import Limits, Model, total
from optimizer.proofs.rup import first_flaw

VARIABLES = 14


def text(lines):
    return "".join(f"{' '.join(map(str, line))} 0\n" for line in lines).encode()


def propagates_to_a_conflict(clauses, true):
    while True:
        left = [{lit for lit in c if -lit not in true} for c in clauses if true.isdisjoint(c)]
        if not all(left) or any(-literal in true for literal in true):
            return True
        if not (units := {literal for clause in left if len(clause) == 1 for literal in clause}):
            return False
        true = true | units


def is_refutation(clauses, lemmas):
    for count, lemma in enumerate([*lemmas, []]):
        known = clauses + lemmas[:count]
        if propagates_to_a_conflict(known, set()):
            return True
        if not propagates_to_a_conflict(known, {-literal for literal in lemma}):
            return False
    return False


def refuted_formula(random):
    """Random 3-SAT up to its first clause too many, and Glucose's proof. A clause may repeat a variable."""
    clauses = []
    with Solver() as solver:
        while solver.solve():
            clauses.append([random.choice([-1, 1]) * random.randint(1, VARIABLES) for _ in range(3)])
            solver.add_clause(clauses[-1])
    with Solver("glucose4", bootstrap_with=clauses, with_proof=True) as solver:
        solver.solve()
        return clauses, [line.split()[:-1] for line in solver.get_proof()]


def test_a_proof_is_accepted_exactly_if_each_step_propagates():
    verdicts = []
    for seed in range(150):
        clauses, proof = refuted_formula(random := Random(seed))
        assert first_flaw(VARIABLES, text(clauses), text(proof)) is None
        # Without its last clause the formula has a solution.
        assert first_flaw(VARIABLES, text(clauses[:-1]), text(proof))
        lemmas = [[int(word) for word in line] for line in proof if line and line[0] != "d"]
        lemmas = [
            [-lit if random.random() < 0.05 else lit for lit in c] for c in lemmas if random.random() < 0.9
        ]
        verdicts.append(is_refutation(clauses, lemmas))
        assert (first_flaw(VARIABLES, text(clauses), text(lemmas)) is None) == verdicts[-1]
    assert 20 < sum(verdicts) < 130


SQUARE = b"1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n"


@pytest.mark.parametrize(
    ("proof", "flaw"),
    [
        (b"2 0\r\n0\r\n", None),
        (b"", "it ends before a conflict"),
        (b"0\n", "step 1 does not follow"),
        (b"d 2 -1 0\n2 0\n", "step 2 does not follow"),
        (b"1 -1 0\n3 0\n", "line 2 is no clause"),
        (b"99999999999999999999999 0\n", "line 1 is no clause"),
        (b"2 -0\n", "line 1 is no clause"),
        (b"a\x04\x00", "line 1 is no clause"),
    ],
)
def test_a_flaw_is_named(proof, flaw):
    found = first_flaw(2, SQUARE, proof)
    assert found.startswith(flaw) if flaw else found is None


def test_a_model_is_refuted_and_only_that_model():
    model = Model("sat")
    seats = [[model.boolean() for _ in range(4)] for _ in range(5)]
    model.rule("seated", "Everybody has a seat.", *(total(row) >= 1 for row in seats))
    alone = [total(column) <= 1 for column in zip(*seats, strict=True)]
    proof = model.refutation(given=alone, limits=Limits(30))
    assert proof.flaw(model.clauses(given=alone)) is None
    assert "not the one" in proof.flaw(model.clauses(given=alone[1:]))
    assert model.refutation(given=alone[1:]) is None

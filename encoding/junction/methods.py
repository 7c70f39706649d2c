"""The methods for a junction, and for bare set packing."""

from optimizer.method import Kind, Method

METHODS = (
    Method("branch-and-cut", Kind.EXACT, "An integer program with clique rows, by HiGHS"),
    Method("rc2", Kind.EXACT, "Core-guided MaxSAT; by default on small junctions only"),
    Method("sat", Kind.EXACT, "The efficient mixes of kinds of train, under assumptions"),
    Method("lagrangian", Kind.RELAXATION, "Lagrangian relaxation of the cliques"),
    Method("tabu-search", Kind.RESTRICTION, "Local search that swaps paths"),
    Method("neighbourhoods", Kind.RESTRICTION, "Most trains fixed, and the others solved anew"),
)

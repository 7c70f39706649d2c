"""The SAT back end: named rules as clauses, integers in the order encoding, and an incremental solver."""

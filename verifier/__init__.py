"""Works out what a certificate proves, from the input alone and with no search.

It may build the exact formulas. It imports no bound, heuristic or search, so a fault in one cannot reach it.
"""

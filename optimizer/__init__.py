"""An engine for any model made of named rules.

`Model` is the front door: on it, solving, minimising, explaining, MaxSAT and trade-offs are one call each.
The rest is for writing clauses and attempts of your own.
"""

import lazy_loader

# `--help` and the reports must not wait for a solver to load.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

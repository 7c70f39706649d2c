"""A relaxation that says which platforms and segments are occupied, but not by which train.

The exact formula names its trains, so its solver must learn a lesson again for each of them. Here it learns
once how trains get in each other's way. It knows only an upper limit on their number, so one proof holds for
all smaller fleets.
"""

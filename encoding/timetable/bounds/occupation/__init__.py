"""A relaxation that says which platforms and segments are occupied, but not by which train.

The exact formula names its trains, so its solver must learn a lesson again for each of them. Here it learns
once how trains get in each other's way. It knows only an upper limit on their number, so one proof holds for
all smaller fleets.

Assumes of a train: it keeps every rule within a slice, at whose ends it may be anywhere. There may be fewer
trains than asked, and fewer fast ones. A train that arrives takes the first free platform.
Assumes of a passenger: the first train leaves with the passenger, who may then change in any station, the
origin included. The deadline may be rounded up.
"""

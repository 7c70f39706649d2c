"""A bound over the whole horizon: the Lagrangian dual of a flow of trains through a time-expanded network.

Every journey begins with a departure, in its window, in a direction from which its destination can be
reached in time. Put a price on each such departure. A timetable collects them all, so if the fleet's most
valuable walks together are worth less than all the prices, there is none.
"""

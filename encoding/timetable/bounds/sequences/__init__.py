"""A relaxation in which each train is a sequence of calls, and no train hinders another.

The exact formula speaks of minutes, so its solver must learn a lesson again for every way to spread the
waits. Here it learns about the order of the stations, once.
"""

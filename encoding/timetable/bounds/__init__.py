"""Relaxations, which can only refute.

A relaxation is sound if every timetable, whatever its trains and passengers do, gives it a solution. So each
says what it assumes of a train and of a passenger. Those of `travel.py` hold for all. `tests/soundness` puts
each to the test.
"""

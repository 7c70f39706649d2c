"""Timetable and rolling stock together: the instance, its readers, the plan and its checker."""

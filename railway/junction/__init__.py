"""A junction as data: its trains and routes, its readers, its checker and the spread of delay."""

"""The railway problems as data: instances, file readers, plans and their checkers."""

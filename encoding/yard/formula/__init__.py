"""The exact model: jobs, their time windows, and each rule as clauses."""

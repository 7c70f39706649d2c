"""railsat beside other solvers, measured in one run."""

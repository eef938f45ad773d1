"""The search for a cell: which bench each task has, and the loops of each headcount."""

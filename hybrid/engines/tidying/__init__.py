"""The search for the lowest cost within a cycle: annealing of related tasks, a GA of such balances, and CP-SAT."""

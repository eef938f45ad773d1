"""Simulated annealing on a balance: for a shorter cycle, or for smoother loads."""

"""Runs the engines on a problem: for the shortest cycle, the fewest stations, the lowest cost, or a conflict."""

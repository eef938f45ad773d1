"""Many solves: a sweep over station counts, and a batch of cases."""

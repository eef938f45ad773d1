"""The machinery of many solves: a sweep over numbers of stations, and a batch of cases."""

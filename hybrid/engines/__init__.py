"""The search: bounds, beam search, local search, the GA and CP-SAT, run by one scheduler."""

"""The CP-SAT model and its engines. Only `steps` and `settings` can be imported without loading OR-Tools."""

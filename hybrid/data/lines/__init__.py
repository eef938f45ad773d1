"""A line as the user states it: its tasks, models, rules and people."""

"""The public functions. Each reads its input, runs engines, has the answer checked, and returns it."""

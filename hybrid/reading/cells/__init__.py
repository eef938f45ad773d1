"""Stage 2: what a single cell says: a word, a number, a time, a list of ids or a rule."""

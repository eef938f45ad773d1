"""Stage 5: a whole file of each format becomes a line or a balance."""

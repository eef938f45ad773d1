"""Stage 1: a file's bytes become text, JSON, or grids of cells."""

"""Stage 3: where the table is, which column is which, and which rows are tasks."""

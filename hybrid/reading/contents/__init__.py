"""Stage 4: the tasks, times and arcs in a table whose layout is known."""

"""The questions that the engines are run on: shortest cycle, fewest stations, fewer moves, and a conflict."""

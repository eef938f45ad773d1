"""The line in whole numbers, as the engines see it."""

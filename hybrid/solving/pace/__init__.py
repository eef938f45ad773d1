"""The running line: its launch order, its pace, and whether it meets the demand."""

"""A project: all that the user has entered, and what follows from that."""

"""The files that come into a project and go out of it."""

"""What the page can have done to a project."""

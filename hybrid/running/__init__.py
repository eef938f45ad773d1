"""A valid balance as a running line: what it makes, and where its time goes."""

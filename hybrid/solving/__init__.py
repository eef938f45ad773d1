"""From a request to a checked answer: runs the engines, and has the checker verify all that they claim."""

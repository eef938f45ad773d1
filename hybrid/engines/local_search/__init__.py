"""Local search on a balance: it improves the GA's children, and smooths loads."""

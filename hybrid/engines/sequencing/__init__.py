"""Launch orders for a balance: the best order of its models, and the best list of real orders."""

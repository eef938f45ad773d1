"""Launch orders: the best one for a balance, and a search of balance and order together."""

"""What is asked of a line, and the balances that are given to be judged."""

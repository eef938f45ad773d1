"""Beam search over station loads. It finds balances, and a pass that cuts nothing is a proof."""

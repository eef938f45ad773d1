"""Lower bounds on the cycle time: by arithmetic, and by the bin-packing LP."""

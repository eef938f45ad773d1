"""What the engines share: the clock, the incumbent, the scheduler, and the means to compile kernels."""

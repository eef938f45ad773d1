"""The CP-SAT model, and the engines that use it. Importing this takes most of a second."""

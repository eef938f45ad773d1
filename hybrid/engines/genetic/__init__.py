"""The genetic algorithm of Peng, Liang and Xia (2021): as published, and with local search."""

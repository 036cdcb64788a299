"""Algorithms 1.1, 2.1 and 3.1, one to a file, and what a run of any of them needs."""

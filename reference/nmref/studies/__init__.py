"""Studies that run the algorithms and report on them."""

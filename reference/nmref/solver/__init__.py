"""The front door: from a user's arguments, through a run, to its result."""

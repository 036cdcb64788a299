"""The files that nmref reads and writes."""

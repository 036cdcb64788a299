"""The `nmref` command. Each subcommand is a module with `add_arguments` and `run`."""

from nmref.cli.dispatch import main

__all__ = ["main"]

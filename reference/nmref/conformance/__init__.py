"""Drive an implementation through every branch, and judge what it does."""

from nmref.conformance.report import Conformance, Finding
from nmref.conformance.session import assert_conforms, conform

__all__ = ["Conformance", "Finding", "assert_conforms", "conform"]

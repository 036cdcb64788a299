"""The paper's mathematics, as checks on the events of a run. See spec/invariants.md."""

from nmref.invariants.certificates import Certificate, certify
from nmref.invariants.comparisons import check_agreement, check_invariance
from nmref.invariants.findings import Verification, Violation
from nmref.invariants.gradient import check_gradient_bound
from nmref.invariants.refinement import as_algorithm_2_1
from nmref.invariants.verifier import INVARIANTS, Verifier, verify, violations

__all__ = [
    "INVARIANTS",
    "Certificate",
    "Verification",
    "Verifier",
    "Violation",
    "as_algorithm_2_1",
    "certify",
    "check_agreement",
    "check_gradient_bound",
    "check_invariance",
    "verify",
    "violations",
]

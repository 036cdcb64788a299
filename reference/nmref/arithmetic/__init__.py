"""The arithmetics in which the one transcription runs."""

from nmref.arithmetic.base import Arithmetic, Matrix, Number, Real, Vector, is_finite
from nmref.arithmetic.binary64 import BINARY64, Binary64
from nmref.arithmetic.literals import to_fraction
from nmref.arithmetic.multiprecision import Multiprecision
from nmref.arithmetic.rational import RATIONAL, IrrationalError, Rational

__all__ = [
    "BINARY64",
    "RATIONAL",
    "Arithmetic",
    "Binary64",
    "IrrationalError",
    "Matrix",
    "Multiprecision",
    "Number",
    "Rational",
    "Real",
    "Vector",
    "is_finite",
    "to_fraction",
]

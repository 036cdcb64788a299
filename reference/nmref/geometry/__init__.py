"""Simplices, positive bases and frames: the objects of the paper's sections 1 to 3.

Vectors are the rows of NumPy arrays. A function that takes an arithmetic works at its precision.
The others use only the numbers' own operators, so with mpmath call them in `arithmetic.scope()`.
"""

from nmref.geometry.bases import Basis, bound_K, meets_bound_2, meets_bound_5, positive_basis
from nmref.geometry.frames import Frame, frame_points, is_minimal, is_quasi_minimal, make_frame
from nmref.geometry.linear import determinant
from nmref.geometry.reshape import guarded_reshape, paper_reshape
from nmref.geometry.simplex import (
    Move,
    Simplex,
    Vertex,
    axis_simplex,
    centroid,
    fminsearch_simplex,
    ghost_simplex,
    pseudo_expand_point,
    shrink_points,
    side_vectors,
    trial_point,
)
from nmref.geometry.volume import determinant_by_recurrence, volume_factor

__all__ = [
    "Basis",
    "Frame",
    "Move",
    "Simplex",
    "Vertex",
    "axis_simplex",
    "bound_K",
    "centroid",
    "determinant",
    "determinant_by_recurrence",
    "fminsearch_simplex",
    "frame_points",
    "ghost_simplex",
    "guarded_reshape",
    "is_minimal",
    "is_quasi_minimal",
    "make_frame",
    "meets_bound_2",
    "meets_bound_5",
    "paper_reshape",
    "positive_basis",
    "pseudo_expand_point",
    "shrink_points",
    "side_vectors",
    "trial_point",
    "volume_factor",
]

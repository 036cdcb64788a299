"""Test vectors, for implementations whose tests cannot run Python. See spec/vectors.md."""

from nmref.vectors.document import as_text, schema_text, vectors

__all__ = ["as_text", "schema_text", "vectors"]

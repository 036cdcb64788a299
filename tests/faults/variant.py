"""A solver made by editing the text of plain.py."""

from functools import cached_property
from pathlib import Path

PLAIN = Path(__file__).with_name("plain.py").read_text("utf-8")


class Variant:
    """`edits` are pairs: text that stands once in plain.py, and the text that takes its place.

    `options` are the method's, and are all that the oracle is told. `clauses` are those that a
    right report may name, and `logged` says whether the fault shows in logs of ordinary runs.
    """

    def __init__(self, name, clauses, *edits, logged=True, **options):
        self.name, self.clauses, self.edits = name, clauses.split(), edits
        self.logged, self.options = logged, options

    def under(self, **options):
        """The same edits to another method."""
        clauses, options = " ".join(self.clauses), self.options | options
        return Variant(self.name, clauses, *self.edits, logged=self.logged, **options)

    @cached_property
    def _class(self):
        text, names = PLAIN, {"__name__": self.name}
        for old, new in zip(self.edits[::2], self.edits[1::2], strict=True):
            assert text.count(old) == 1, f"{self.name}: {old!r} is not in plain.py once"
            text = text.replace(old, new)
        exec(compile(text, f"<{self.name}>", "exec"), names)
        return names["NelderMead" if self.options["algorithm"] == "1.1" else "Convergent"]

    def __call__(self, f, simplex, xtol, ftol, max_evaluations):
        return self._class(**self.options)(f, simplex, xtol, ftol, max_evaluations)

    def __repr__(self):
        return "-".join(map(str, [*self.options.values(), self.name])).replace(" ", "_")

"""The specification, the source and the tests cite one another, in both directions."""

import re

import pytest

from tests.support import CLAUSES, HEADING, ROOT, SPEC

CITATION = re.compile(r"\[((?:[A-Z]{3,}|A\d\.\d)-[A-Za-z0-9][A-Za-z0-9-]*)\]")


def texts(*patterns):
    paths = (path for pattern in patterns for path in ROOT.glob(pattern))
    return [path.read_text("utf-8") for path in paths if "node_modules" not in path.parts]


def cited(texts):
    return {id for text in texts for id in CITATION.findall(text)}


def test_every_third_level_heading_is_a_clause_with_an_id_of_its_own():
    headings = re.findall(r"^### .*", SPEC, re.M)
    assert [line for line in headings if not HEADING.match(line)] == []
    assert len(CLAUSES) == len(headings)
    assert [id for id in CLAUSES if not CITATION.fullmatch(f"[{id}]")] == []


@pytest.mark.parametrize("folder", ["reference", "tests"])
def test_every_clause_is_cited(folder):
    assert sorted(CLAUSES.keys() - cited(texts(f"{folder}/**/*.py"))) == []


@pytest.mark.parametrize("folder", ["reference", "tests", "spec", "proofs_notes", "docs"])
def test_every_citation_is_a_clause(folder):
    files = texts(*(f"{folder}/**/*.{suffix}" for suffix in ("py", "md", "c", "js")), "README.md")
    assert sorted(cited(files) - CLAUSES.keys()) == []


def test_a_citation_of_no_clause_is_seen():
    invented = "A1.1-4e"
    assert cited([f"x[i-1] = 0  # [{invented}] [A1.1-4d]"]) - CLAUSES.keys() == {invented}

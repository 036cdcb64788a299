"""The notes, their index and the tests that they name stay together."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
NOTES = {path.name: path.read_text("utf-8") for path in sorted(ROOT.glob("proofs_notes/*.md"))}
TEST = re.compile(r"(tests/[\w/]+\.py)::(\w+)")
CLAIM = re.compile(r"^## ([A-Z]\d)\. (.*?)(?=^## |\Z)", re.MULTILINE | re.DOTALL)


def missing_tests(text):
    def exists(file, name):
        path = ROOT / file
        source = path.read_text("utf-8") if path.is_file() else ""
        return re.search(rf"^(def|class) {name}\b|^{name} = ", source, re.MULTILINE)

    return [name for file, name in TEST.findall(text) if not exists(file, name)]


@pytest.mark.parametrize("note", NOTES)
def test_the_named_tests_exist(note):
    assert missing_tests(NOTES[note]) == []


def test_a_wrong_name_is_noticed():
    text = "tests/proofs/test_notes.py::test_a_wrong and tests/proofs/absent.py::test_it"
    assert missing_tests(text) == ["test_a_wrong", "test_it"]


@pytest.mark.parametrize("note", ["bases", "convergence", "algorithm", "reshape", "volume"])
def test_each_claim_names_a_test_and_is_in_the_index(note):
    claims = CLAIM.findall(NOTES[f"{note}.md"])
    assert claims
    for label, text in claims:
        assert TEST.search(text), label
        assert f"\n| {label} |" in NOTES["README.md"]


def test_the_index_lists_exactly_the_notes():
    listed = re.findall(r"^\| \[(\w+\.md)\]", NOTES["README.md"], re.MULTILINE)
    assert sorted([*listed, "README.md"]) == sorted(NOTES)

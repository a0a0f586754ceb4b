"""The list of faults stays in step with the code. `python -m tools.mutate` plants them."""

import ast

import pytest

from tools.mutate import ROOT
from tools.mutations import GROUPS

pytestmark = pytest.mark.quick


def test_each_mutation_changes_one_place_and_leaves_valid_python():
    stale = []
    for file, old, new in (mutation for _, group in GROUPS for mutation in group):
        path = ROOT / "core" / file
        text = path.read_text(encoding="utf-8") if path.exists() else ""
        if text.count(old) != 1 or old == new:
            stale.append((file, old))
        else:
            ast.parse(text.replace(old, new), file)
    assert stale == []


def test_each_group_names_test_files_that_exist():
    files = [word for tests, _ in GROUPS for word in tests if word.endswith(".py")]
    assert [file for file in files if not (ROOT / "tests" / "core" / file).exists()] == []

"""Before 3.11.5, as on Debian 12, Python matches a possessive repeat of a group wrongly."""

import ast
import re

from tests.site import ROOT

POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)(?:[*+?]|\{[\d,]+\})\+")


def test_no_pattern_repeats_a_group_possessively():
    """An atomic group, `(?>(?:…)*)`, means the same and is matched rightly."""
    packages = [each.parent for each in ROOT.glob("*/__init__.py")]
    texts = {file: file.read_text() for each in packages for file in each.rglob("*.py")}
    assert len(texts) > 100
    found = [
        f"{file.relative_to(ROOT)}:{node.lineno}"
        for file, text in texts.items()
        if POSSESSIVE_GROUP.search(text)
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Constant) and POSSESSIVE_GROUP.search(str(node.value))
    ]
    assert found == []

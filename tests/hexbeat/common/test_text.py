import re
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hexbeat.common import text
from tests.hexbeat.outcomes import AWKWARD

quick = settings(max_examples=150, derandomize=True, deadline=None)


@pytest.mark.parametrize("name", [*AWKWARD, "**a** [b](c) `d`", ":red[x] :smile:", "# 1. a_b_"])
def test_markdown_keeps_the_text_and_leaves_no_bare_punctuation(name):
    escaped = text.escape_markdown(name)
    assert re.sub(r"\\(.)", r"\1", escaped).replace(text.WORD_JOINER, "") == name
    assert re.fullmatch(r"(\\.|[^\W_]|[ \u2060])*", escaped)


@pytest.mark.parametrize("pattern", [":smile:", "http://a", "www.a", "a@b", "->", "<-", "--", ">="])
def test_markdown_breaks_up_what_is_found_after_the_escapes(pattern):
    assert pattern not in text.escape_markdown(pattern).replace("\\", "")


@quick
@given(st.text(alphabet="'=+-@ \ta;\n\"", max_size=7))
def test_formulas_are_escaped_and_come_back(value):
    field = text.escape_formula(value)
    for cell in re.split("[;\t\n]", field):
        assert not cell.lstrip(' "').startswith(("=", "+", "-", "@"))
    assert text.unescape_formula(field) == value


@quick
@given(st.text(max_size=200) | st.sampled_from([*AWKWARD, "..", "C:\\x", "a/../../b", "ü" * 300]))
def test_a_file_name_stays_in_its_folder(name):
    safe = text.safe_file_name(name, ".png")
    assert PurePosixPath(safe).name == PureWindowsPath(safe).name == safe
    assert not safe.startswith((".", "-"))
    assert len(safe.encode()) <= 255


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("Wache Süd", "Wache Süd"),
        ("../x", "x"),
        ("CON", "_CON"),
        ("???", "unnamed"),
        ("a\nb", "a b"),
    ],
)
def test_file_names(name, safe):
    assert text.safe_file_name(name) == safe


def test_a_shortened_name_keeps_its_end():
    assert text.shorten("Fire and Rescue Station #14", 15) == "Fire and …n #14"


def test_lists_and_counts():
    assert [text.listed(list("abc"[:n])) for n in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert [text.counted(n, "cell") for n in (0, 1, 1200)] == ["0 cells", "1 cell", "1,200 cells"]

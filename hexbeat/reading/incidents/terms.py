"""Taking a column's name apart into words, and looking for some of them in it."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "ı": "i", "#": " nr "})
_LONGEST_NAME = 200
# What names such as FIRSTONSCENE are run together from.
_PIECES = (
    "at on of to in id no nbr number num count total first last final initial original call cad"
    " incident inc event case object request record report reported unit units vehicle vehicles"
    " responding response received create created entry occurred dispatch dispatched disp assigned"
    " enroute arrive arrived arrival scene clear cleared close closed start end service priority"
    " date time stamp dttm dt utc local year month day hour hours minute minutes min mins second"
    " seconds sec secs duration delay geo gps longitude latitude lon long lng lat station hospital"
    " type description code category group nature problem officer self initiated intake travel"
    " turnout processing disposition agency"
)
_PIECE = re.compile("|".join(sorted(_PIECES.split(), key=len, reverse=True)))


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    """`onSceneDtTm_2`, `ONSCENE DT TM 2` and `On-Scène DT TM 2` become `on scene dt tm 2`."""
    plain = _without_accents(name[:_LONGEST_NAME])
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    words = re.findall(r"[^\W\d_]+|\d+", parted.casefold().translate(_LETTERS))
    return " ".join(map(_taken_apart, words))


def find_column(name: str, columns: Collection[str]) -> str | None:
    """The column of that name, or else one that differs only in case, accents and gaps."""
    if name in columns:
        return name
    key = words_of(name).replace(" ", "")
    return next((each for each in columns if key and words_of(each).replace(" ", "") == key), None)


class Terms:
    """Words for one thing. Calling it says whether a name has one of them.

    `*` stands for any letters, so that a stem is found inside a compound, `?` for one letter,
    and `_` for a gap that may be left out. Case and accents do not matter.
    """

    def __init__(self, terms: str) -> None:
        plain = _without_accents(terms).casefold().replace("?", r"\w")
        patterns = (term.replace("*", r"\w*").replace("_", " ?") for term in plain.split())
        self._pattern = re.compile(rf"\b(?:{'|'.join(patterns)})\b")

    def __call__(self, name: str) -> bool:
        return self._pattern.search(words_of(name)) is not None

    def find(self, name: str) -> int:
        """Where among the words of a name the first of them stands, or -1."""
        found = self._pattern.search(words_of(name))
        return found.start() if found else -1

    def without(self, name: str) -> str:
        """The other words of a name."""
        return " ".join(self._pattern.sub("", words_of(name)).split())


def _without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def _taken_apart(word: str) -> str:
    """Its pieces, if it consists of nothing else."""
    pieces = _PIECE.findall(word)
    return " ".join(pieces) if "".join(pieces) == word else word

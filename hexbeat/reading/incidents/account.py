"""What the planner is told about a reading."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from hexbeat.common import text

_LONGEST_QUOTE = 60


@dataclass
class Account:
    """Sentences on what was decided or assumed, and on what deserves a second look."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def say(self, sentence: str) -> None:
        self.assumptions.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def include(self, files: Sequence[tuple[str, "Account"]]) -> None:
        """Add the accounts of named files, each sentence once."""
        self.assumptions += _gather([(name, account.assumptions) for name, account in files])
        self.warnings += _gather([(name, account.warnings) for name, account in files])


def quoted(names: Iterable[str] | str) -> str:
    """“a”, “b” and “c”."""
    several = [names] if isinstance(names, str) else names
    return text.listed([text.quoted(text.shorten(name, _LONGEST_QUOTE)) for name in several])


def _gather(files: Sequence[tuple[str, list[str]]]) -> list[str]:
    sources: dict[str, list[str]] = {}
    for name, sentences in files:
        for sentence in dict.fromkeys(sentences):
            sources.setdefault(sentence, []).append(name)
    return [
        sentence if len(names) == len(files) else f"{', '.join(names)}: {sentence}"
        for sentence, names in sources.items()
    ]

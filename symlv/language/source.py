"""The text being read, its tokens, and errors that point into it."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from symlv.errors import InputError

_EXCERPT = 50


def printable(text: str) -> str:
    """Text that is safe to show on a terminal."""
    return "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", text))


def shortened(text: str, width: int = 40) -> str:
    return printable(text if len(text) <= width else text[:width] + "...")


def suggestion(word: str, candidates: Iterable[str]) -> str:
    """` Did you mean ...?`, or nothing if no candidate is near."""
    by_case = {candidate.lower(): candidate for candidate in candidates if candidate != word}
    near = difflib.get_close_matches(word[:80].lower(), by_case, n=1, cutoff=0.7)
    return f" Did you mean {by_case[near[0]]}?" if near else ""


@dataclass(frozen=True)
class Source:
    text: str

    def line(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, offset: int, message: str) -> InputError:
        start = self.text.rfind("\n", 0, offset) + 1
        before = unicodedata.normalize("NFC", self.text[start:offset])
        after = self.text[offset : offset + _EXCERPT].partition("\n")[0]
        shown = printable(before[-_EXCERPT:])
        width = sum(not unicodedata.combining(c) for c in shown)
        return InputError(
            f"line {self.line(offset)}, column {len(before) + 1}: {message}\n"
            f"  {shown}{printable(after)}\n  {' ' * width}^"
        )


Kind = Literal["number", "name", "sign", "text", "bad", "end"]


class Token(NamedTuple):
    """`primes` counts the derivatives on a name. `whole` marks a name that is never a product."""

    kind: Kind
    text: str
    source: Source
    offset: int
    spaced: bool = False
    primes: int = 0
    whole: bool = False

    def error(self, message: str) -> InputError:
        return self.source.error(self.offset, message)

    def sign(self, text: str) -> Token:
        """A sign at the place of this token."""
        return Token("sign", text, self.source, self.offset)

    @property
    def written(self) -> str:
        return shortened(self.text + "'" * self.primes)


def spelt(tokens: Iterable[Token]) -> str:
    return shortened("".join(" " * token.spaced + token.written for token in tokens).strip(), 60)

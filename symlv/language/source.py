"""The text being read, its tokens, and errors that point into it."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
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


@dataclass(frozen=True, eq=False)
class Source:
    """A text. One that was translated from `origin` has, in `offsets`, the place of each character there."""

    text: str
    origin: Source | None = None
    offsets: Sequence[int] = ()

    def line(self, offset: int) -> int:
        if self.origin:
            return self.origin.line(self.offsets[offset])
        return self.text.count("\n", 0, offset) + 1

    def replaced(self, pattern: str | re.Pattern[str], change: Callable[[re.Match[str]], str]) -> Source:
        parts: list[str] = []
        offsets: list[int] = []
        done = 0
        for match in re.finditer(pattern, self.text):
            new = change(match)
            parts += [self.text[done : match.start()], new]
            offsets += range(done, match.start())
            offsets += [min(match.start() + i, match.end()) for i in range(len(new))]
            done = match.end()
        if not parts:
            return self
        return Source("".join(parts) + self.text[done:], self, [*offsets, *range(done, len(self.text) + 1)])

    def error(self, offset: int, message: str) -> InputError:
        if self.origin:
            return self.origin.error(self.offsets[min(offset, len(self.text))], message)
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

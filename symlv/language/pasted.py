"""Lines as people paste them, to statements: headings, numbers and punctuation go, and lists come apart."""

from __future__ import annotations

import re
from collections.abc import Iterator

from symlv.language import programs
from symlv.language.expressions import LOGIC, RELATIONS
from symlv.language.functions import refusal
from symlv.language.source import Source, Token, printable, shortened, spelt, suggestion
from symlv.language.statements import Dialect, Outline, depths, is_keyword, leibniz, outline, split
from symlv.language.tokens import CLOSERS, KEYWORDS, tokenize

_OPERATORS = ("+", "-", "*", "/", "^", *RELATIONS)
_ORNAMENTS = frozenset('⎧⎨⎩⎪⎫⎬⎭•◦▪`"“$')
_LINKS = ("where", "with", "and", "here", "Here", "Where", "With")
_CONDITIONAL = ("if", "otherwise", "else", "when", "for")
_NUMBERING = re.compile(r"(?:Eq\.?|eq\.?)?(?:[A-Z]\.?)?[0-9]+(?:[.-][0-9]+)*([a-h])?|i{2,3}|iv|\*+")
_RATE = re.compile(r"d(\w+?)_?dt|(\w+?)_?(?:dot|prime)|[dD](\w+)")


def read_outline(source: Source, dialect: Dialect | None = None) -> Outline:
    result = Outline(dialect=dialect or programs.dialect_of(source.text))
    tokens = _primed(tokenize(programs.respelt(source) if dialect is None else source))
    if result.dialect == "program" and tokens:
        tokens = programs.mathematica_names(tokens)
    times: dict[str, Token] = {}
    lines = list(_bracketed(_without_headings(tokens, result)))
    if result.dialect == "program":
        lines = programs.vector_equations(lines)
    flat: list[list[Token]] = []
    for line in lines:
        line = line if is_keyword(line) else leibniz(line, times)
        inner = None if is_keyword(line) else programs.unwrapped(line)
        if inner is not None and len(line) > len(inner) + 2:
            result.notes.append(f"Only the equations of {spelt(line[:3])}... were read.")
        flat += [line] if inner is None else _bracketed(inner)
    lines = [_undecorated([token for token in line if token.kind != "end"], result) for line in flat]
    parts = [part for line in _joined(_without_prose(lines, result)) for part in _parts(line)]
    statements = _Sorter(
        _with_rates([_undecorated(part, result) for part in parts]), result, times
    ).statements()
    if len(times) > 1:
        by = " and ".join(list(times)[:2])
        raise list(times.values())[1].error(refusal(f"derivatives by both {by}", "partial"))
    result.time = next(iter(times), "t")
    return outline(statements, result)


def _primed(tokens: list[Token]) -> list[Token]:
    """Without ornaments, and with a prime or a dot that stands apart put on its name."""
    result: list[Token] = []
    dot = False
    for index, token in enumerate(tokens):
        after = tokens[index + 1] if index + 1 < len(tokens) else token
        mark = token.kind != "text" and token.text in ("'", "˙", "\u0307")
        if mark and result and result[-1].kind == "name" and (token.text == "'" or after.kind != "name"):
            result[-1] = result[-1]._replace(primes=result[-1].primes + 1)
        elif mark and token.text != "'" and after.kind == "name":
            dot = True
        elif token.kind != "bad" or token.text not in _ORNAMENTS:
            result.append(token._replace(primes=token.primes + 1) if dot else token)
            dot = False
    return result


def _ignored(line: list[Token], result: Outline, what: str) -> None:
    if len(result.notes) < 30:
        first = line[0]
        result.notes.append(f"Line {first.source.line(first.offset)}: {what} was ignored: {_text(line, 60)}")


def _text(line: list[Token], width: int) -> str:
    return shortened(line[0].source.text[line[0].offset : line[-1].offset + len(line[-1].text)], width)


def _is_words(line: list[Token]) -> bool:
    """No relation, derivative or arithmetic: just words."""
    for token, after in zip(line, [*line[1:], line[-1]], strict=True):
        if token.text in (*RELATIONS, "+", "dt") or (
            token.primes and after.text != "s" and len(token.text) < 4
        ):
            return False
        if token.text in ("*", "^") and token is not line[0] and after.kind != "sign":
            return False
    return any(len(token.text) > 2 for token in line if token.kind == "name") or all(
        t.kind == "bad" for t in line
    )


def _check_keyword(line: list[Token], names: set[str]) -> None:
    """`nonegative x` is a slip, not a heading."""
    rest = [token for token in line[1:] if token.text not in ",()"]
    listed = all(token.text in names or len(token.text) == 1 for token in rest) or ":" in (
        t.text for t in line[1:-1]
    )
    near = f" Did you mean {line[0].text.lower()}?" if line[0].text.lower() in KEYWORDS else ""
    if rest and listed and (near := near or suggestion(line[0].text, KEYWORDS[1:])):
        raise line[0].error(f"{line[0].written} is no statement.{near}")


def _without_headings(tokens: list[Token], result: Outline) -> list[Token]:
    """The tokens from the first line that is more than words. The first heading is the title."""
    start = 0
    ends = [index for index, token in enumerate(tokens) if token.text == "\n" and token.kind == "end"]
    names: set[str] | None = None
    for stop in ends:
        line = tokens[start:stop]
        rule = len(line) > 1 and all(token.text in ("-", "=", "^", "*", "'") for token in line)
        if line and not rule:
            if (
                is_keyword(line)
                or not _is_words(line)
                or (stop + 1 < len(tokens) and tokens[stop + 1].text == "=")
            ):
                if not (stop + 2 < len(tokens) and tokens[stop + 2].text == "=" and _is_words(line)):
                    break
            names = names or {token.text for token in tokens[stop:]}
            _check_keyword(line, names)
            if result.title:
                _ignored(line, result, "this text")
            else:
                written = line[0].source.text[line[0].offset : tokens[stop].offset].partition("#")[0]
                result.title = printable(written).strip(" :*_")[:200]
        start = stop + 1
    return tokens[start:]


def _bracketed(tokens: list[Token]) -> Iterator[list[Token]]:
    """The lines. One goes on, with its line ends in it, while a bracket is open."""
    line: list[Token] = []
    opened: list[int] = []
    for token in tokens:
        if token.kind == "sign" and token.text in CLOSERS:
            opened.append(len(line))
        elif token.kind == "sign" and token.text in ")]}" and opened:
            opened.pop()
        if token.kind != "end" or opened:
            line.append(token)
        elif line:
            yield line
            line = []
    # A lone brace may stand before a system; a flood of brackets is reported as nesting.
    if opened and len(opened) < 20 and not (opened == [0] and line[0].text == "{"):
        first = line[opened[0]]
        raise first.error(f"this bracket {first.text} is never closed")
    if line:
        yield line


def _undecorated(line: list[Token], result: Outline) -> list[Token]:
    """The line without a label or number before it, and without a number, remark or full stop after it."""
    if not line or is_keyword(line):
        return line[:-1] if len(line) > 2 and line[-1].text == "." and line[-1].kind == "sign" else line
    left = split(line, "=")[0]
    if len(left) < len(line):
        colons = [index for index, token, depth in depths(left) if token.text == ":" and not depth]
        numbered = re.match(r"(?:\(\S+\)|\[\S+\]|[0-9]+ ?[.)]) ", spelt(left[:9]))
        cut = next((i for i, token in enumerate(left[:9]) if i and token.spaced), 0)
        if colons:
            line = line[colons[-1] + 1 :]
        elif (
            numbered
            and _NUMBERING.fullmatch(numbered[0].strip("()[]. "))
            and any(t.primes for t in left[cut:])
        ):
            line = line[cut:]
    while line and line[-1].text == "." and line[-1].kind == "sign":
        line = line[:-1]
    opener = next(
        (i for i in range(len(line) - 2, max(len(line) - 14, -1), -1) if line[i].text in CLOSERS), None
    )
    if opener is None or line[-1].text not in (")", "]") or not (line[opener].spaced or not opener):
        return line
    before, inside = line[opener - 1] if opener else None, line[opener + 1 : -1]
    if before and (before.text in (*_OPERATORS, *CLOSERS, "exp", "log", "ln", "sqrt", "sin", "cos", "tan")):
        return line
    gap = line[opener].source.text[max(line[opener].offset - 2, 0) : line[opener].offset]
    apart = before is None or before.text in ",." or gap.isspace() or "\t" in gap
    number = _NUMBERING.fullmatch("".join(token.text for token in inside).replace("^", "**"))
    if number and "-" in number[0] and not apart:
        return line
    if number and number[1] and not apart and number[0][:-1] not in ("1",) and "." not in number[0]:
        raise line[opener].error(
            f"({number[0]}) is ambiguous: write * before a factor, or a comma before a label"
        )
    words = all(token.kind == "name" and not token.primes for token in inside) and inside
    if number or (words and any(len(token.text) > 3 and not token.whole for token in inside) and apart):
        if not apart or not number:
            _ignored(line[opener:], result, "this label")
        return _undecorated(line[:opener], result) if before and before.text == "." else line[:opener]
    if words and len(inside[0].text) > 3 and not inside[0].whole and before and before.kind != "number":
        if not any(token.text == inside[0].text for token in line[:opener]):
            raise line[opener].error(
                "this bracket is ambiguous: write * before a factor, or # before a remark"
            )
    return line


def _without_prose(lines: list[list[Token]], result: Outline) -> Iterator[list[Token]]:
    names = {token.text for line in lines if not _is_words(line) for token in line}
    going_on = False
    for line in filter(None, lines):
        strange = [t for t in line if t.kind == "name" and len(t.text) > 2 and t.text not in names]
        if len(line) == 1 and line[0].text in _LINKS and not going_on:
            continue
        if all(token.text in ("'", "}") for token in line):
            continue
        prose = not going_on and not is_keyword(line) and line[0].kind == "name" and _is_words(line)
        if prose and strange and line[0].text not in LOGIC[1:]:
            _check_keyword(line, names)
            if len(strange) > 1 or line[-1].text == ":":
                _ignored(line, result, "this text")
                continue
        going_on = line[-1].text in (*_OPERATORS, *LOGIC) and line[-1].kind != "text"
        yield line


def _joined(lines: Iterator[list[Token]]) -> list[list[Token]]:
    """A line goes on across an operator at its end, or at the start of the next."""
    joined: list[list[Token]] = []
    for line in lines:
        last, first = joined[-1][-1] if joined and joined[-1][-1].kind != "text" else None, line[0]
        defines = any(token.text == "=" and not depth for index, token, depth in depths(line) if index)
        listing = last is not None and last.text == "," and is_keyword(joined[-1]) and not is_keyword(line)
        logical = last is not None and is_keyword(joined[-1]) and (last.text in LOGIC or first.text in LOGIC)
        if not last or is_keyword(line):
            joined.append(line)
        elif last.text == first.text == "-":
            raise first.error("a minus sign on both sides of a line break is ambiguous: write it once")
        elif logical or (listing and not first.primes):
            joined[-1] += line
        elif (last.text in _OPERATORS or first.text in _OPERATORS) and not defines:
            joined[-1] += line[1:] if last.text == first.text else line
        else:
            joined.append(line)
    return joined


def _parts(line: list[Token]) -> Iterator[list[Token]]:
    """The statements of a line: commas, `and` and `where` part them, and so does the start of an equation."""
    if is_keyword(line):
        yield line
        return
    part: list[Token] = []
    related = False
    for index, token, depth in depths(line):
        after = line[index + 1] if index + 1 < len(line) else None
        decimal = after is not None and after.kind == "number" and not after.spaced and token.text == ","
        if (
            not depth
            and token.text in _CONDITIONAL
            and related
            and token.spaced
            and (not after or after.spaced)
        ):
            if token.text != "for" or not after or after.text not in ("t", "all"):
                raise token.error(refusal(token.text, "piecewise"))
            break
        ends = token.text == "," and (related or not part) and not decimal
        if not depth and (ends or (token.text in _LINKS and (not after or after.spaced))):
            if part:
                yield part
            part, related = [], False
            continue
        starts = token.primes and after and after.text == "=" and part and part[-1].text not in _OPERATORS
        if not depth and related and starts and token.spaced:
            yield part
            part, related = [], False
        related = related or (not depth and token.text in RELATIONS)
        part.append(token)
    if part:
        yield part


def _with_rates(lines: list[list[Token]]) -> list[list[Token]]:
    """Where no equation has a derivative, dxdt, xdot and dx name one."""
    lines = list(filter(None, lines))
    for line in lines:
        noise = next((t for t in line[2:] if re.fullmatch(r"d[WB](_?[0-9t])?|dt", t.text)), None)
        if noise and line[0].text.startswith("d") and not any(token.primes for token in line):
            if any(token.text[:2] in ("dW", "dB") or token.text in ("W", "B") for token in line[2:]):
                raise noise.error(refusal("a Wiener increment", "noise"))
            raise noise.error("this equation is in differentials: write it as dx/dt = ...")
    if any(token.primes for line in lines if not is_keyword(line) for token in line):
        return lines
    words = {token.text for line in lines for token in line[2:]}
    for line in lines:
        rate = _RATE.fullmatch(line[0].text) if len(line) > 2 and line[1].text == "=" else None
        if rate and line[0].text not in words and (not rate[3] or rate[3] in words or len(rate[3]) == 1):
            name = rate[1] or rate[2] or rate[3]
            if name[0].isalpha() and (not rate[3] or any(token.kind == "name" for token in line[2:])):
                line[0] = line[0]._replace(text=name, primes=1, whole=True)
    return lines


class _Sorter:
    """Gives a keyword to each line that has none and is no differential equation."""

    def __init__(self, lines: list[list[Token]], result: Outline, times: dict[str, Token]) -> None:
        self.lines, self.result, self.times = lines, result, times
        self.variables = {
            token.text
            for line in lines
            if not is_keyword(line)
            for token in split(line, "=")[0]
            if token.primes
        }

    def statements(self) -> list[list[Token]]:
        found = [line if is_keyword(line) else self.statement(line) for line in self.lines]
        return [self.without_time(leibniz(line, self.times, left=False)) for line in found if line]

    def keyed(self, keyword: str, line: list[Token]) -> list[Token]:
        return [line[0]._replace(kind="name", text=keyword, primes=0), *line]

    def statement(self, line: list[Token]) -> list[Token]:
        left, *sides = split(line, "=")
        first, words = line[0], [token.text for token in line]
        shape = "".join("9" if token.kind == "number" else token.text for token in left[1:])
        if first.kind == "name" and re.match(r"_?[(\[{][tnki]\+9[)\]}]$", shape):
            raise first.error(refusal(spelt(left), "map"))
        if first.text in self.variables and re.match(r"[(\[](9|t_?0)[)\]]", shape):
            _ignored(line, self.result, "this initial condition")
            return []
        if first.text in ("i", "j") and sides and ("," in words or "." in words):
            raise first.error(refusal("an index", "array"))
        if not sides:
            return self.condition(line)
        if any(token.primes for token in left):
            return self.equation(line, left, sides)
        if (
            first.kind != "name"
            or first.text in self.variables
            or not re.fullmatch(r"|[(\[][\w,]+[)\]]", shape)
        ):
            _check_keyword([*line[:1], *line[1:2]], set(words))
            return line
        if "->" in words or (len(line) > 3 and line[2].text in "[{" and not self.is_used(first.text)):
            _ignored(line, self.result, "this list")
            return []
        numeric = not shape and not any(token.kind == "name" for token in line[2:])
        if not numeric and len(self.result.notes) < 30:
            self.result.notes.append(f"{spelt(left)} = ... was read as a definition, as with `let`.")
        return self.keyed("set" if numeric else "let", line)

    def is_used(self, name: str) -> bool:
        return any(token.text == name for line in self.lines[:1000] for token in line[1:])

    def condition(self, line: list[Token]) -> list[Token]:
        words = [token.text for token in line]
        if not any(word in RELATIONS for word in words) or any(token.primes for token in line):
            if (
                line[0].kind == "name"
                and not any(t.primes for t in line)
                and sum(len(w) > 2 for w in words) > 1
            ):
                if _is_words(line):
                    _ignored(line, self.result, "this text")
                    return []
            return line
        if len(line) > 1 and line[0].kind == line[1].kind == "name" and len(words[0]) > 2:
            raise line[0].error(f"{line[0].written} is no statement.{suggestion(words[0], KEYWORDS)}")
        if "t" in words:
            _ignored(line, self.result, "this condition")
            return []
        keyword = "assume" if self.variables.isdisjoint(words) else "domain"
        if keyword == "assume" and words[-2:] == [">=", "0"] and set(words[1:-2:2]) <= {","}:
            keyword, line = "nonnegative", line[:-2]
        self.result.notes.append(
            f"Line {line[0].source.line(line[0].offset)} was read as `{keyword} {spelt(line)}`."
        )
        return self.keyed(keyword, line)

    def equation(self, line: list[Token], left: list[Token], sides: list[list[Token]]) -> list[Token]:
        if len(left) == 2 and left[0].text == "-" and left[1].spaced and self.result.dialect == "typed":
            raise left[0].error(
                f"this dash is ambiguous: write -{left[1].written} for a sign, or leave a bullet out"
            )
        if len(left) == 4 and left[0].primes and left[1].text in CLOSERS and left[2].kind == "name":
            self.times.setdefault(left[2].text, left[2])
        if len(sides) == 2:  # x' = f(x, y) = ..., or x' = ... =: f(x, y)
            for index, side in enumerate(sides):
                label = "".join("a" if token.kind == "name" else token.text for token in side)
                same = [token.text for token in side if token.primes] == [t.text for t in left if t.primes]
                if re.fullmatch(r":?a\(a(,a)*\):?", label) or (same and label.strip("()") == "a"):
                    return [*left, line[len(left)], *sides[1 - index]]
        return line

    def without_time(self, line: list[Token]) -> list[Token]:
        """x^2(t) is x^2."""
        time, result = next(iter(self.times), "t"), list[Token]()
        for token in line:
            result.append(token)
            if token.text == ")" and len(result) > 5 and result[-2].text == time:
                tail = "".join(t.text if t.kind != "number" else "9" for t in result[-8:])
                power = re.search(rf"(\^9|\^\(9\))\({time}\)$", tail)
                if power and len(result) > 3 + len(power[1]):
                    if result[-4 - len(power[1])].text[-1] in self.variables | {"0", "1", "2", "3"}:
                        del result[-3:]
        return result

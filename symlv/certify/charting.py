"""Changes of variables that absorb premises, until the signs of the others show in their terms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from symlv.algebra.expr import kernel_named
from symlv.algebra.poly import ONE, Poly
from symlv.certify.steps import Line, oriented
from symlv.checker.premises import Premises
from symlv.proof.formula import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Signs,
    all_of,
    atoms,
    times,
)
from symlv.signs.chart import termwise_signs

_LARGEST_PREMISE = 200
_LARGEST_IMAGE = 300_000


def unknowns(poly: Poly) -> list[str]:
    """Its variables, but for numbers such as √5."""
    return sorted(n for n in poly.variables if not (k := kernel_named(n)) or k.symbols or k.kind == "applied")


def literals(line: Line) -> list[tuple[Poly, Signs]]:
    """Those on more than one term that are neither evident nor used up, the shortest first."""
    bare = Premises({poly: signs for poly, signs in line.premises.known.items() if len(poly) == 1})
    found = [
        oriented(poly, signs)
        for poly, signs in line.premises.known.items()
        if len(poly) > 1 and unknowns(poly) and not bare.signs(poly) <= signs
        if not any(("gone", name) in line.tried for name in poly.variables)
    ]
    return sorted(found, key=lambda literal: literal[0].order)


def equations(line: Line) -> list[Poly]:
    return sorted(
        (poly for poly, signs in line.premises.known.items() if signs == ZERO), key=lambda p: p.order
    )


def all_atoms(line: Line) -> list[Atom]:
    return list(atoms(all_of(own for own in line.premises.formulas if not own.has_quantifiers)))


def pivots(line: Line, poly: Poly) -> Iterator[tuple[str, Poly, Poly, Signs]]:
    """Each way to write the polynomial as slope·variable + constant, with the signs of the slope."""
    linear = {name: poly.coefficients(name) for name in unknowns(poly) if poly.degree(name) == 1}
    for name in sorted(linear, key=lambda n: (len(linear[n][1]), linear[n][1].total_degree, n)):
        constant, slope = linear[name]
        yield name, constant, slope, line.signs(slope)


def affordable(line: Line, name: str, poly: Poly) -> bool:
    size = len(poly) + 1
    return all(
        len(atom.poly) * min(size**degree, (degree + 1) ** min(size, 5)) <= _LARGEST_IMAGE
        for atom in all_atoms(line)
        if (degree := atom.poly.degree(name))
    )


def reduces(line: Line, equation: Poly, name: str) -> bool:
    return any(a.poly != equation and a.poly.degree(name) >= equation.degree(name) for a in all_atoms(line))


def solved(line: Line) -> Line:
    """With each equation used that is linear in a variable, and each evident sum of zeros taken apart."""
    while not line.closed:
        options = []
        for poly in equations(line):
            if len(poly.variables) == 1 and not unknowns(poly) and reduces(line, poly, min(poly.variables)):
                line = line.eliminate(min(poly.variables), poly)
                break
            evident = termwise_signs(poly, line.premises.ranges)
            if len(poly) > 1 and not evident >= NONZERO and ("terms", poly) not in line.tried:
                side = -1 if -1 in evident else 1
                terms = ([Poly.from_terms([(monomial, c * side)])] for monomial, c in poly.terms())
                line = line.marked(("terms", poly)).add(*terms)
                break
            for name, constant, slope, signs in pivots(line, poly):
                if 0 not in signs and affordable(line, name, poly):
                    fitting = times(line.signs(-constant), signs) <= line.signs(Poly.variable(name))
                    options.append(((len(poly) > 2, not fitting, len(poly), len(slope)), name, poly))
        else:
            if not options:
                break
            _, name, poly = min(options, key=lambda option: option[0])
            line = line.eliminate(name, poly)
    return line


def slacks(line: Line) -> Iterator[tuple[str, Poly, Poly]]:
    """A variable, and a quotient to take its place, such that a premise becomes the sign of that quotient."""
    uses = Counter(name for atom in all_atoms(line) if len(atom.poly) > 1 for name in atom.poly.variables)
    for poly, signs in literals(line):
        if (
            signs in (ZERO, NONZERO)
            or len(poly) > _LARGEST_PREMISE
            or max(map(uses.__getitem__, poly.variables)) < 2
        ):
            continue
        bounded = []
        for name, constant, slope, slope_signs in pivots(line, poly):
            own, lowest = line.signs(Poly.variable(name)), line.signs(-constant)
            if slope_signs not in (POSITIVE, NEGATIVE) or not affordable(line, name, poly):
                continue
            reached = POSITIVE if signs == POSITIVE or lowest == POSITIVE else NONNEGATIVE
            if own in (ANY, NONZERO) or (lowest <= NONNEGATIVE and times(reached, slope_signs) <= own | ZERO):
                yield name, poly, ONE
            elif lowest == NEGATIVE and times(own, slope_signs) <= NEGATIVE | ZERO:
                below = -slope * Poly.variable(name)
                if 0 not in own:
                    bounded.append((name, poly, below))
                elif signs == POSITIVE:
                    bounded.append((name, below, poly))
        yield from bounded


def charted(line: Line) -> Line:
    line = solved(line)
    while not line.closed:
        changed = next((new for option in slacks(line) if (new := line.slack(*option)) is not line), None)
        if changed is None:
            break
        line = solved(changed)
    return line


def charted_otherwise(line: Line, budget: int = 24) -> Line | None:
    """A contradiction by another choice of the first variables that are traded."""
    waiting = [line]
    for _ in range(budget):
        if not waiting:
            break
        start = waiting.pop(0)
        for option in slacks(start):
            if (budget := budget - 1) < 0:
                return None
            if (changed := start.slack(*option)) is not start:
                if (found := charted(changed)).closed:
                    return found
                waiting.append(solved(changed))
    return None

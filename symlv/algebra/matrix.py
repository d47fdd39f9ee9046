"""Matrices of expressions, as tuples of rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import inf

from symlv.algebra.expr import Expr, Operand, as_expr, ratio, total
from symlv.algebra.poly import ONE, ZERO, Poly, product
from symlv.errors import Undecided

Vector = tuple[Expr, ...]
Matrix = tuple[Vector, ...]
_MOST_PRODUCTS = 200_000_000


def matrix(rows: Iterable[Iterable[Operand]]) -> Matrix:
    return tuple(tuple(as_expr(entry) for entry in row) for row in rows)


def entrywise(a: Matrix, change: Callable[[Expr], Expr]) -> Matrix:
    return tuple(tuple(change(entry) for entry in row) for row in a)


def transpose(a: Matrix) -> Matrix:
    return tuple(zip(*a, strict=True))


def inner(u: Sequence[Expr], v: Sequence[Expr]) -> Expr:
    return total(a * b for a, b in zip(u, v, strict=True) if a and b)


def multiply(a: Matrix, b: Matrix) -> Matrix:
    columns = transpose(b)
    return tuple(tuple(inner(row, column) for column in columns) for row in a)


def submatrix(a: Matrix, rows: Sequence[int], columns: Sequence[int] | None = None) -> Matrix:
    return tuple(tuple(a[i][j] for j in (rows if columns is None else columns)) for i in rows)


def trace(a: Matrix) -> Expr:
    return total(row[i] for i, row in enumerate(a))


def common_denominator(entries: Iterable[Expr]) -> Poly:
    result = ONE
    for entry in entries:
        result = result * (entry.den / result.gcd(entry.den))
    return result


def polynomial_determinant(rows: Sequence[Sequence[Poly]]) -> Poly:
    """Bareiss's fraction-free elimination. Raises Undecided rather than expand without end."""
    a = [list(row) for row in rows]
    size, sign, previous, work = len(a), 1, ONE, 0
    for k in range(size - 1):
        pivots = [i for i in range(k, size) if a[i][k]]
        if not pivots:
            return ZERO
        pivot = min(pivots, key=lambda i: len(a[i][k]))
        if pivot != k:
            a[k], a[pivot], sign = a[pivot], a[k], -sign
        for i in range(k + 1, size):
            for j in range(k + 1, size):
                work += len(a[i][j]) * len(a[k][k]) + len(a[i][k]) * len(a[k][j])
                if work > _MOST_PRODUCTS:
                    raise Undecided("a determinant grew too large to expand")
                a[i][j] = (a[i][j] * a[k][k] - a[i][k] * a[k][j]) / previous
        previous = a[k][k]
    return a[-1][-1] * sign if a else ONE


def determinant(a: Matrix) -> Expr:
    scales = [common_denominator(row) for row in a]
    cleared = [
        [entry.num * (scale / entry.den) for entry in row] for row, scale in zip(a, scales, strict=True)
    ]
    return ratio(polynomial_determinant(cleared), product(scales))


def adjugate(a: Matrix) -> Matrix:
    def without(skipped: int) -> list[int]:
        return [i for i in range(len(a)) if i != skipped]

    indices = range(len(a))
    return tuple(
        tuple(determinant(submatrix(a, without(j), without(i))) * (-1) ** (i + j) for j in indices)
        for i in indices
    )


def characteristic_polynomial(a: Matrix) -> Vector:
    """(1, a₁, …, aₙ) with det(λI − A) = λⁿ + a₁λⁿ⁻¹ + … + aₙ."""
    unknown = as_expr(Poly.variable("_.lambda"))
    shifted = tuple(
        tuple((unknown if i == j else 0) - e for j, e in enumerate(row)) for i, row in enumerate(a)
    )
    result = determinant(shifted)
    return tuple(ratio(c, result.den) for c in reversed(result.num.coefficients("_.lambda")))


def hurwitz_determinant(coefficients: Sequence[Expr], order: int) -> Expr:
    """The leading minor of this order of the Hurwitz matrix of (1, a₁, …, aₙ)."""

    def entry(k: int) -> Operand:
        return coefficients[k] if 0 <= k < len(coefficients) else 0

    return determinant(matrix([entry(2 * j - i + 1) for j in range(order)] for i in range(order)))


def diagonal_blocks(a: Matrix) -> list[list[int]]:
    """The index sets of the irreducible diagonal blocks in a block-triangular ordering."""
    size = len(a)
    reach = [{i} | {j for j in range(size) if a[i][j]} for i in range(size)]
    for k in range(size):
        for row in reach:
            if k in row:
                row |= reach[k]
    blocks = {tuple(sorted(j for j in reach[i] if i in reach[j])) for i in range(size)}
    return [list(block) for block in sorted(blocks)]


def nullspace(a: Sequence[Sequence[Expr]], columns: int, largest: float = inf) -> list[Vector]:
    """A basis of the kernel for generic values of the symbols: pivots are taken to be non-zero.

    Raises Undecided once an entry has more than `largest` terms.
    """
    rows = [list(row) for row in a]
    pivots: list[int] = []
    for column in range(columns):
        usable = [i for i in range(len(pivots), len(rows)) if rows[i][column]]
        if not usable:
            continue
        if largest < inf and any(entry.size > largest for row in rows for entry in row):
            raise Undecided("a linear system grew too large")
        chosen, top = min(usable, key=lambda i: rows[i][column].size), len(pivots)
        rows[top], rows[chosen] = rows[chosen], rows[top]
        rows[top] = [entry / rows[top][column] if entry else entry for entry in rows[top]]
        for i, row in enumerate(rows):
            if i != top and row[column]:
                rows[i] = [
                    entry - row[column] * own if own else entry
                    for entry, own in zip(row, rows[top], strict=True)
                ]
        pivots.append(column)
    return [
        tuple(
            -rows[pivots.index(j)][free] if j in pivots else as_expr(int(j == free)) for j in range(columns)
        )
        for free in range(columns)
        if free not in pivots
    ]

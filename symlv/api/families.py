"""Families of systems from their matrices."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlv.api.system import System
from symlv.errors import InputError


def lotka_volterra(r: Any, A: Any) -> System:
    """xᵢ' = xᵢ·(rᵢ + Σⱼ Aᵢⱼ·xⱼ) on the orthant, in the variables x1, x2, …."""
    rates, rows = _vector(r, "r"), _square(A)
    if len(rates) != len(rows):
        raise InputError(f"r has {len(rates)} entries, but A has {len(rows)} rows")
    x = _variables(len(rows), [rates, *rows])
    return System({own: own * (rate + _inner(row, x)) for own, rate, row in zip(x, rates, rows, strict=True)})


def replicator(A: Any) -> System:
    """xᵢ' = xᵢ·((A·x)ᵢ − x·A·x) on the simplex x1 + x2 + … = 1."""
    rows = _square(A)
    if len(rows) < 2:
        raise InputError("a replicator equation needs at least two strategies")
    x = _variables(len(rows), rows)
    payoffs = [_inner(row, x) for row in rows]
    mean = _inner(payoffs, x)
    equations = {own: own * (payoff - mean) for own, payoff in zip(x, payoffs, strict=True)}
    return System(equations, domain=sp.Eq(sp.Add(*x), 1))


def circulant(c: Any) -> System:
    """xᵢ' = xᵢ·(1 − Σⱼ cⱼ·xᵢ₊ⱼ), with j from 0 and the indices of x taken cyclically."""
    row = _vector(c, "c")
    size = len(row)
    return lotka_volterra([1] * size, [[-row[(j - i) % size] for j in range(size)] for i in range(size)])


def _vector(given: Any, name: str) -> list[Any]:
    if isinstance(given, sp.MatrixExpr):
        given = given.as_explicit()
    if isinstance(given, str) or not (hasattr(given, "__iter__") or isinstance(given, sp.MatrixBase)):
        raise InputError(f"{name} must be a list or a sympy matrix")
    if isinstance(given, sp.MatrixBase) and 1 not in given.shape:
        raise InputError(f"{name} must be one row or one column")
    try:
        entries = [sp.sympify(entry, strict=True) for entry in given]
    except sp.SympifyError:
        entries = [None]
    if not entries or not all(isinstance(entry, sp.Expr) and not entry.is_Matrix for entry in entries):
        raise InputError(f"{name} needs entries, and each must be a number or a sympy expression")
    return entries


def _square(given: Any) -> list[list[Any]]:
    if isinstance(given, sp.MatrixExpr):
        given = given.as_explicit()
    if isinstance(given, sp.MatrixBase):
        given = given.tolist()
    if isinstance(given, str) or not hasattr(given, "__iter__"):
        raise InputError("A must be a list of rows or a sympy matrix")
    rows = [_vector(row, "each row of A") for row in given]
    if not rows or any(len(row) != len(rows) for row in rows):
        raise InputError("A must be square")
    return rows


def _variables(size: int, rows: list[list[Any]]) -> list[Any]:
    taken = {str(symbol) for row in rows for entry in row for symbol in entry.free_symbols}
    for stem in ("x", "y", "u", "z", "w"):
        if taken.isdisjoint(names := [f"{stem}{i}" for i in range(1, size + 1)]):
            return [sp.Symbol(name) for name in names]
    raise InputError("the entries use all of the names that the variables could have")


def _inner(row: list[Any], x: list[Any]) -> Any:
    return sp.Add(*(entry * own for entry, own in zip(row, x, strict=True)))

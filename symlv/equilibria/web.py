"""The graph of a matrix M, and what signs alone say of it.

Two indices are *linked* if Mᵢⱼ or Mⱼᵢ is not 0. Call M *balanced* if Mᵢⱼ·Mⱼᵢ < 0 on each link, and around
each cycle of k links the entries in one direction have (−1)ᵏ times the product of those in the other. A tree
has no cycle. Then there are weights cᵢ > 0 with cᵢMᵢⱼ = −cⱼMⱼᵢ for i ≠ j, so that u·CMu = Σ cᵢMᵢᵢuᵢ².

Let also Mᵢᵢ ≤ 0, and call i *damped* if Mᵢᵢ < 0. Where that sum vanishes, so does Mᵢᵢuᵢ for each i, and uᵢ
for each damped i. What else follows spreads along the links, with no determinant:

- If Mu = 0 and all neighbours of some i but one have uⱼ = 0, then so has that one.
- Let uᵢ' = pᵢ·Σⱼ Mᵢⱼuⱼ over the neighbours, with pᵢ > 0. If i and all its neighbours but one vanish, or are
  constant, then the same holds of that one. If all neighbours of i are constant, then so is uᵢ, provided
  that it stays in a compact set on which pᵢ > 0.

On a tree these are the conditions of Jeffries, Klee and van den Driessche for a sign-stable matrix.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import prod

from symlv.algebra.expr import as_expr
from symlv.algebra.matrix import Matrix, Vector, diagonal_blocks
from symlv.model.flow import Flow
from symlv.proof.formula import NEGATIVE, TRUE, Formula, all_of, negative, nonpositive, zero
from symlv.signs.facts import Facts

_NOTHING = as_expr(0)


def gradient(flow: Flow, index: int, per_head: bool) -> Vector:
    """That of one rate, or of the rate divided by its variable."""

    def compute() -> Vector:
        rate = flow.rates[index] / flow.state[index] if per_head else flow.rates[index]
        return tuple(rate.diff(name) if name in rate.symbols else _NOTHING for name in flow.variables)

    return flow.remember(("gradient", index, per_head), compute)


def gradients(flow: Flow, per_head: Collection[int]) -> Matrix:
    return tuple(gradient(flow, i, i in per_head) for i in range(flow.dimension))


@dataclass(frozen=True)
class Web:
    """The part of a matrix in the rows and columns of `members`. Nothing is drawn from a `silent` row."""

    matrix: Matrix
    members: tuple[int, ...]
    silent: tuple[int, ...] = ()

    @cached_property
    def neighbours(self) -> dict[int, list[int]]:
        rows = {i: {j for j in self.members if j != i and self.matrix[i][j]} for i in self.members}
        return {i: [j for j in self.members if j in rows[i] or i in rows[j]] for i in self.members}

    @property
    def links(self) -> list[tuple[int, int]]:
        return [(i, j) for i in self.members for j in self.neighbours[i] if i < j]

    @cached_property
    def _parents(self) -> dict[int, int | None]:
        """A spanning forest."""
        parents: dict[int, int | None] = {}
        for root in self.members:
            reached = [] if root in parents else [root]
            parents.setdefault(root, None)
            for i in reached:
                new = [j for j in self.neighbours[i] if j not in parents]
                parents |= dict.fromkeys(new, i)
                reached += new
        return parents

    @property
    def is_connected(self) -> bool:
        return sum(parent is None for parent in self._parents.values()) == 1

    def _ancestors(self, index: int | None) -> Iterator[int]:
        while index is not None:
            yield index
            index = self._parents[index]

    @cached_property
    def cycles(self) -> list[list[int]]:
        """One for each link outside the spanning forest. Every other cycle is a sum of these."""
        found = []
        for i, j in self.links:
            if self._parents[i] != j and self._parents[j] != i:
                up, down = list(self._ancestors(i)), list(self._ancestors(j))
                top = next(k for k in up if k in down)
                found.append(up[: up.index(top) + 1] + down[: down.index(top)][::-1])
        return found

    @cached_property
    def opposed(self) -> Formula:
        return all_of(negative(self.matrix[i][j] * self.matrix[j][i]) for i, j in self.links)

    @cached_property
    def cycles_balance(self) -> Formula:
        def balances(cycle: list[int]) -> Formula:
            steps = list(zip(cycle, cycle[1:] + cycle[:1], strict=True))
            forward = prod((self.matrix[i][j] for i, j in steps), start=as_expr(1))
            return zero(forward - prod((-self.matrix[j][i] for i, j in steps), start=as_expr(1)))

        return all_of(map(balances, self.cycles))

    def limited(self, damped: Collection[int]) -> Formula:
        return all_of((negative if i in damped else nonpositive)(self.matrix[i][i]) for i in self.members)

    def damped(self, facts: Facts) -> tuple[int, ...]:
        return tuple(i for i in self.members if facts.signs(self.matrix[i][i]) == NEGATIVE)

    def is_balanced(self, facts: Facts) -> bool:
        """Whether the facts make that evident, and that no diagonal entry is positive."""
        signs = facts.reduce(self.opposed & self.limited(()))
        return signs == TRUE and facts.reduce(self.cycles_balance) == TRUE

    def _spread(self, start: Iterable[int], every_row: bool, surrounded: bool) -> list[int]:
        """The members that are reached, in order, without the start."""
        known = set(start)
        reached: list[int] = []
        while True:
            before = len(reached)
            for i in (own for own in self.members if own not in self.silent):
                others = [j for j in self.neighbours[i] if j not in known]
                if len(others) == 1 and (every_row or i in known):
                    reached.append(others[0])
                elif surrounded and not others and i not in known:
                    reached.append(i)
                known.update(reached[-1:])
            if len(reached) == before:
                return reached

    def _reaching_all(self, damped: Collection[int], every_row: bool, surrounded: bool) -> list[int] | None:
        start = [i for i in self.members if i in damped]
        reached = self._spread(start, every_row, surrounded)
        return reached if len(start) + len(reached) == len(self.members) else None

    def vanishing(self, damped: Collection[int]) -> list[int] | None:
        """The order in which the others are seen to vanish along a motion, if they all are."""
        return self._reaching_all(damped, False, False)

    def constant(self, damped: Collection[int]) -> list[int] | None:
        """The same for being constant."""
        return self._reaching_all(damped, False, True)

    def regular(self, damped: Collection[int]) -> list[int] | None:
        """The same for vanishing where Mu = 0."""
        return self._reaching_all(damped, True, False)

    def settles(self, damped: Collection[int]) -> bool:
        """Whether u = 0 is the only motion in which the damped members vanish."""
        return self.constant(damped) is not None and self.regular(damped) is not None


def webs(matrix: Matrix) -> list[Web]:
    """The irreducible diagonal blocks."""
    return [Web(matrix, tuple(block)) for block in diagonal_blocks(matrix)]

"""From a model as written to its flow: the assumptions, the state space and its level set."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from symlv.algebra.expr import Expr, as_expr, ratio, symbol
from symlv.algebra.text import to_text
from symlv.errors import InputError, Undecided
from symlv.model.flow import Flow
from symlv.model.instance import Instance
from symlv.model.meaning import Meaning, Value
from symlv.model.model import Model
from symlv.model.polynomials import Pool, as_polynomial, functions_in
from symlv.proof.formula import (
    ANY,
    FALSE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    TRUE,
    ZERO,
    Atom,
    Formula,
    all_of,
    any_of,
    atoms,
    conjuncts,
    for_all,
    nonnegative,
    nonzero,
    sign_in,
    zero,
)
from symlv.signs import clock
from symlv.signs.eliminate import eliminate
from symlv.signs.facts import PATIENT, QUICK, Facts
from symlv.signs.sample import find_point

RANGE_SIGNS = {"positive": POSITIVE, "nonnegative": NONNEGATIVE, "real": ANY}


@dataclass(frozen=True)
class Reading:
    """A model's flow, and how its state space was chosen.

    `undeclared` variables were taken as ≥ 0, unless `leak` gives a variable and its rate on the face where
    it is 0, which can be negative. `whole` is the flow before any conserved total was used.
    """

    flow: Flow
    whole: Flow
    undeclared: tuple[str, ...]
    leak: tuple[str, Expr] | None
    level_set: Formula


def parameter_ranges(model: Model, names: tuple[str, ...]) -> Formula:
    return all_of(sign_in(symbol(name), RANGE_SIGNS[model.ranges.get(name, "positive")]) for name in names)


def read_flow(model: Model) -> Reading:
    """Raises InputError if the model is at fault, and Undecided if it is beyond symlv."""
    meaning = Meaning()
    values = [meaning.value(rate) for rate in model.rates]
    for name, value in zip(model.variables, values, strict=True):
        if value.defined == FALSE:
            raise InputError(f"the equation for {name} divides by zero or has no real value")
    stated = [meaning.formula(term) for term in model.assumptions]
    variables = set(model.variables)
    general = parameter_ranges(model, model.parameters) & all_of(
        part for formula in stated for part in conjuncts(formula) if part.symbols.isdisjoint(variables)
    )
    pointwise = [part for formula in stated for part in conjuncts(formula) if part.symbols & variables]
    admissible = Facts().given(general)
    if _impossible(admissible, PATIENT):
        said = " and ".join(to_text(term) for term in model.assumptions)
        raise InputError(
            f"nothing satisfies the assumptions: {said} (parameters are positive unless declared)"
        )

    declared = parameter_ranges(model, tuple(name for name in model.variables if name in model.ranges))
    region = declared & all_of(meaning.formula(term) for term in model.domain)
    undeclared = tuple(name for name in model.variables if name not in model.ranges)
    orthant = all_of(nonnegative(symbol(name)) for name in undeclared)
    leak = _leak(model, values, undeclared, admissible, region & orthant, all_of(pointwise))
    if leak is None:
        region = orthant & region
    whole, level_set = _flow_on(model, values, region, general, admissible)
    flow = _on_level_set(whole, level_set)
    spread = all_of(flow.everywhere(part.subs(flow.coordinates), flow.space) for part in pointwise)
    flow = replace(
        flow, assumptions=general & spread, reserved=frozenset((*model.values, *model.definitions))
    )
    whole = replace(whole, assumptions=flow.assumptions)
    if spread == TRUE:
        flow.__dict__["facts"] = whole.__dict__["facts"] = admissible
    inside = flow.facts.given(flow.space)
    if _impossible(inside, QUICK):
        raise InputError("nothing satisfies the assumptions and the domain together")
    _require_possible(model, spread, admissible, flow.space)
    regular = all_of([*meaning.needed, *(value.regular for value in values)])
    if not inside.proves(regular.subs(flow.coordinates)):
        raise Undecided(
            "a power or derivative in the model may be taken at a base that is not positive; "
            "declare its variables positive"
        )
    _require_smooth_walls(flow)
    return Reading(flow, whole, undeclared, leak, level_set)


def _impossible(facts: Facts, seconds: float) -> bool:
    """The signs of variables and parameters alone need no solver."""
    plain = not facts.others and len(facts.known) == len(facts.ranges) and not facts.formula.kernels
    return not plain and facts.impossible(seconds)


def _require_possible(model: Model, spread: Formula, facts: Facts, space: Formula) -> None:
    """An assumption such as x < 1 is false of the whole state space, and would prove any claim."""
    plain = all_of(part for part in conjuncts(spread) if all(k.kind != "applied" for k in part.kernels))
    if plain != TRUE and facts.given(eliminate(plain, facts, 1.0), space).impossible(QUICK):
        said = " and ".join(to_text(term) for term in model.assumptions)
        raise InputError(
            f"nothing satisfies the assumptions: {said} (one that names a state variable must hold on the "
            "whole state space; to restrict that space, write domain instead of assume)"
        )


def _leak(
    model: Model,
    values: list[Value],
    undeclared: tuple[str, ...],
    admissible: Facts,
    region: Formula,
    pointwise: Formula,
) -> tuple[str, Expr] | None:
    where = region & all_of(value.defined for value in values)
    facts = admissible.given(for_all(model.variables, where.implies(pointwise)))
    doubtful = None
    for name in undeclared:
        try:
            rate = values[model.variables.index(name)].expr.subs({name: 0})
        except ZeroDivisionError:
            continue
        if not rate:
            continue
        face = facts.given((where & pointwise).subs({name: 0}))
        if face.proves(nonnegative(rate)):
            continue
        outward = where.subs({name: 0}) & ~nonnegative(rate)
        always = bool(model.functions) and _holds_for_every_function(outward, facts, model.variables)
        if always or _holds_for_some_function(face.formula & ~nonnegative(rate), model.functions):
            return name, rate
        doubtful = name
    if doubtful:
        raise Undecided(
            f"it is not clear whether {doubtful} can become negative; declare it real or nonnegative"
        )
    return None


def _holds_for_every_function(formula: Formula, facts: Facts, variables: tuple[str, ...]) -> bool:
    """At one of a few plain states."""
    states = ({name: as_expr(size) for name in variables} for size in (1, 0, 10, -1))
    return any(facts.proves(formula.subs(state), QUICK) for state in states)


def _holds_for_some_function(formula: Formula, declared: Mapping[str, tuple[str, ...]]) -> bool:
    """At an exact point, with concrete functions: the lemmas on unspecified ones cannot show that."""
    used = functions_in(formula)
    if not used:
        return find_point(formula, Facts()) is not None
    pool = Pool({name: len(declared[name]) for name in sorted(used)}, used, formula)
    with clock.attempt(PATIENT):
        for bodies in pool.choices():
            instance = Instance({}, {name: as_polynomial(bodies[name], declared[name]) for name in used})
            with suppress(ZeroDivisionError):
                concrete = Facts().reduce(instance.put_in_formula(formula, declared))
                if concrete != FALSE and find_point(concrete, Facts(), QUICK) is not None:
                    return True
    return False


def _flow_on(
    model: Model, values: list[Value], region: Formula, general: Formula, facts: Facts
) -> tuple[Flow, Formula]:
    variables = set(model.variables)
    walls: list[Expr] = []
    equations: list[Formula] = []
    strict: list[Formula] = []
    stated = list(conjuncts(region))
    for part in conjuncts(all_of(value.defined for value in values)):
        stated += conjuncts(facts.given(region).reduce(part))
    # A choice such as "x ≤ 1 or y ≤ 1" must not be dropped for following from itself.
    plain = facts.given(*(part for part in conjuncts(region) if isinstance(part, Atom)))
    for part in conjuncts(all_of(stated)):
        moving = [atom for atom in atoms(part) if atom.symbols & variables]
        if isinstance(part, Atom) and moving and part.signs in (NONNEGATIVE, NONPOSITIVE):
            walls.append(Expr(part.poly if part.signs == NONNEGATIVE else -part.poly))
        elif isinstance(part, Atom) and moving and part.signs == ZERO:
            equations.append(part)
        elif all(0 not in atom.signs for atom in moving):
            strict.append(part)
        elif plain.proves(part):
            continue
        elif (opened := _as_open(part, plain)) is not None:
            strict.append(opened)
        else:
            raise Undecided("the state space must be given by inequalities and equations joined by 'and'")
    rates = tuple(value.expr for value in values)
    flow = Flow(
        model.variables, rates, model.parameters, general, tuple(walls), all_of(strict), {}, model.functions
    )
    return flow, all_of(equations)


def _as_open(part: Formula, facts: Facts) -> Formula | None:
    """An equivalent strict inequality, as for "k ≠ 0 or α ≥ 1" when α < 1."""
    candidates = (atom for atom in atoms(part) if 0 not in atom.signs)
    return next((atom for atom in candidates if facts.proves(atom.iff(part))), None)


def _on_level_set(flow: Flow, level_set: Formula) -> Flow:
    """Eliminate one variable for each equation of the domain, the last variable that will do."""
    if level_set == TRUE:
        return flow
    on_set = flow.facts.given(flow.space, level_set)
    for equation in conjuncts(level_set):
        assert isinstance(equation, Atom)
        drift = flow.dot(Expr(equation.poly))
        if not on_set.proves(zero(drift)):
            if find_point(on_set.formula & nonzero(drift), Facts()) is None:
                raise Undecided("an equation of the domain could not be shown to be conserved by the flow")
            raise InputError("an equation of the domain is not conserved by the flow")
    for equation in conjuncts(level_set):
        assert isinstance(equation, Atom)
        if left := Expr(equation.poly).subs(flow.coordinates):
            flow = eliminated(flow, left)
    return flow


def eliminated(flow: Flow, vanishing: Expr) -> Flow:
    """The flow on the invariant set where an expression vanishes, with one variable fewer."""
    for name in reversed(flow.variables):
        if vanishing.num.degree(name) != 1 or any(name in kernel.symbols for kernel in vanishing.kernels):
            continue
        constant, slope = vanishing.num.coefficients(name)
        if flow.dimension > 1 and 0 not in flow.facts.given(flow.space).signs(slope):
            value = {name: ratio(-constant, slope)}
            kept = [i for i, other in enumerate(flow.variables) if other != name]
            return replace(
                flow,
                variables=tuple(flow.variables[i] for i in kept),
                rates=tuple(flow.rates[i].subs(value) for i in kept),
                walls=tuple(_cleared(wall.subs(value)) for wall in flow.walls),
                open_part=flow.open_part.subs(value)
                & (nonzero(slope) if as_expr(slope).symbols & set(flow.variables) else TRUE),
                coordinates={other: e.subs(value) for other, e in flow.coordinates.items()},
            )
    raise Undecided("an equation of the domain cannot be solved for one variable, with a variable left over")


def _cleared(wall: Expr) -> Expr:
    atom = nonnegative(wall)
    return Expr(atom.poly if atom.signs == NONNEGATIVE else -atom.poly) if isinstance(atom, Atom) else wall


def _require_smooth_walls(flow: Flow) -> None:
    inside = flow.facts.given(flow.space)
    for wall in flow.walls:
        sloped = any_of(nonzero(wall.diff(name)) for name in flow.variables if name in wall.symbols)
        if not inside.proves(zero(wall).implies(sloped)):
            raise Undecided("the boundary of the state space is singular, so its interior is not clear")

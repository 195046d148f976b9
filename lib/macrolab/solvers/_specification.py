"""All of a model that does not change with its parameters, and its numbers at given ones."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from macrolab.errors import ModelError, SteadyStateError, _check_name, _check_number, _counted
from macrolab.solvers import _steady_state
from macrolab.solvers._equations import Equations, Scope, Sides
from macrolab.solvers._first_order import MOST_VARIABLES, Layout, dated
from macrolab.solvers._names import Label, parse_definitions, spellings
from macrolab.solvers._newton import continuation
from macrolab.solvers._parameters import OfParameters, Parameters, call

EXACT = 1e-10  # a steady-state function this accurate is taken as it is
NEARLY = 1e-5  # and one this accurate is polished


class Point(NamedTuple):
    """The model at rest, at one set of parameters."""

    parameters: dict[str, float]
    constants: np.ndarray  # every parameter, then the steady state
    steady: np.ndarray
    std: np.ndarray
    x: np.ndarray
    slopes: np.ndarray


class Specification:
    def __init__(
        self,
        equations: Mapping[str, str],
        parameters: Parameters,
        steady_state: Mapping[str, float] | OfParameters,
        definitions: Mapping[str, str],
        labels: Mapping[str, Label],
    ) -> None:
        if not 0 < len(equations) <= MOST_VARIABLES:
            raise ModelError(
                f"A model needs an equation, and the limit is {MOST_VARIABLES:,}. "
                f"This one has {len(equations):,}."
            )
        self.texts, self.parameters, self.labels = dict(equations), parameters, dict(labels)
        self._function = steady_state if callable(steady_state) else None
        baseline = parameters.with_derived(parameters.baseline)
        parameters.standard_deviations(np.array(list(baseline.values())))
        if callable(steady_state):
            variables = list(call(steady_state, baseline, "steady_state"))
        else:
            variables = list(steady_state)
            self._guess = np.array(
                [_check_number(steady_state[v], f"The guess for {v}") for v in variables]
            )

        moving = [*variables, *parameters.shocks, *definitions]
        words = spellings([*moving, *parameters.names], labels)
        for name in labels:
            _check_name(name, words.values(), "name to label called")
        trees = parse_definitions(definitions, "Definition", words, set(moving))
        self.scope = Scope(variables, parameters.shocks, parameters.names, trees, words)
        self.sides = self.parse(equations)
        try:
            self.dynamic = Equations(self.sides, self.scope)
        except RecursionError:
            raise ModelError("The definitions nest too deeply. Make some variables.") from None
        self._check_counts()
        self.layout = Layout(self.dynamic)

    def parse(self, equations: Mapping[str, str]) -> dict[str, Sides]:
        return {
            label: self.scope.parser(text, f"Equation {label!r}").equation()
            for label, text in equations.items()
        }

    def _check_counts(self) -> None:
        variables, used = self.scope.variables, set(self.dynamic.series.tolist())
        unused = ", ".join(repr(name) for i, name in enumerate(variables) if i not in used)
        if unused or len(variables) != len(self.sides):
            raise ModelError(
                f"The model has {_counted(len(self.sides), 'equation')} for "
                f"{_counted(len(variables), 'variable')}: {', '.join(variables[:30])}. "
                "It needs one equation for each name in steady_state."
                + (f" No equation uses {unused}." if unused else "")
            )

    @cached_property
    def static(self) -> Equations:
        return Equations(self.sides, self.scope, static=True)

    def at(self, given: dict[str, float]) -> Point:
        values, dynamic = self.parameters.with_derived(given), self.dynamic
        p = np.array(list(values.values()))
        std = self.parameters.standard_deviations(p)

        def point(steady: np.ndarray) -> Point:
            constants, x = np.concatenate([p, steady]), dynamic.at_rest(steady)
            return Point(given, constants, steady, std, x, dynamic.jacobian(x, constants))

        found = point(self._from_function(values) if self._function else self._search(given, p))
        if self._function and not self._is_at_rest(found):
            found = point(self._polished(found.steady, p))
        if not np.isfinite(found.slopes).all():
            entry = np.isfinite(found.slopes).argmin()
            slot = dynamic.slots[entry]
            name = dated(list(self.scope.series)[dynamic.series[slot]], dynamic.shifts[slot])
            raise ModelError(
                f"Equation {dynamic.labels[dynamic.rows[entry]]!r} has no finite derivative with "
                f"respect to {name} at the steady state, where that is {found.x[slot]:.6g}. Look "
                "for a root or a power of zero, and check that this is the steady state you mean."
            )
        return found

    def _from_function(self, values: dict[str, float]) -> np.ndarray:
        assert self._function is not None
        found = call(self._function, values, "steady_state")
        levels = np.array(list(map(found.get, self.scope.variables)))
        if levels.dtype.kind not in "if" or not np.isfinite(levels).all():
            try:
                return np.array([_check_number(found.get(v), v) for v in self.scope.variables])
            except ModelError as error:
                raise SteadyStateError(
                    f"The steady_state function gives no steady state at these parameters: {error}"
                ) from None
        return levels.astype(float)

    def _is_at_rest(self, point: Point) -> bool:
        """A quick test that reuses the derivatives. Whatever fails it gets the thorough one."""
        dynamic, gaps = self.dynamic, self.dynamic.residuals(point.x, point.constants)
        if not np.isfinite(point.slopes).all():
            return False
        sizes = np.bincount(dynamic.rows, np.abs(point.slopes * point.x[dynamic.slots]), len(gaps))
        return bool((np.abs(gaps) <= EXACT * sizes).all())

    def _polished(self, levels: np.ndarray, p: np.ndarray) -> np.ndarray:
        misfit = _steady_state.misfit(self.static, levels, p).max()
        if misfit <= EXACT:
            return levels
        better, solved = _steady_state.newton(self.static, levels, p)
        # A speck in place of a zero misfits its own equation entirely, yet is nearly right.
        speck = np.abs(better - levels).max() <= 1e-14 * np.abs(levels).max()
        if solved and (misfit <= NEARLY or speck):
            return better
        _steady_state.refuse(
            self.static,
            levels,
            p,
            "The steady_state function does not give a steady state.",
            "Check the function against that equation, or give a dict of guesses instead.",
        )

    def _search(self, given: dict[str, float], p: np.ndarray) -> np.ndarray:
        """Newton from the guess. Failing that, walk the parameters over from their baseline."""
        static, baseline = self.static, self.parameters.baseline
        levels, solved = _steady_state.newton(static, self._guess, p)
        if solved:
            return levels

        def partway(share: float, start: np.ndarray) -> np.ndarray | None:
            mixed = {name: (1 - share) * baseline[name] + share * given[name] for name in given}
            try:
                constants = np.array(list(self.parameters.with_derived(mixed).values()))
            except ModelError:
                return None
            found, solved = _steady_state.newton(static, start, constants)
            if share == 0 and not solved:
                found, solved = _steady_state.from_afar(static, start, constants)
            return found if solved else None

        advice = "Check that equation and the parameters in it, or give a better guess."
        if given != baseline and (start := partway(0.0, self._guess)) is not None:
            levels, reached = continuation(partway, start, stride=0.5)
            if reached == 1:
                return levels
            changed = [name for name in given if given[name] != baseline[name]]
            limits = (
                f"{n} = {baseline[n] + reached * (given[n] - baseline[n]):.4g}" for n in changed
            )
            advice = f"Coming from the baseline, the last one found was at {', '.join(limits)}."
        levels, solved = _steady_state.from_afar(static, self._guess, p)
        if solved:
            return levels
        _steady_state.refuse(static, levels, p, "No steady state was found.", advice)

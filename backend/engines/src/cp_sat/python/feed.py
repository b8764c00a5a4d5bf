"""Hands a running CP-SAT the solutions of others, in terms of the model that its presolve has made."""

from __future__ import annotations

import math
from collections.abc import Callable

from internals import Tap, known_library
from ortools.sat.python import cp_model_helper as sat


class Feed:
    """The way into one search."""

    def __init__(self, tap: Tap, model: sat.CpModelProto, parameters: sat.SatParameters) -> None:
        self.tap, self.model, self.parameters = tap, model, parameters
        # Our objective is `factor * presolved objective + offset`.
        self.factor, self.offset = 0, 0

    @staticmethod
    def open(solver: sat.SolveWrapper, model: sat.CpModelProto, parameters: sat.SatParameters) -> Feed | None:
        """The way into a search that has yet to start, if the library is the known build."""
        library = known_library()
        return Feed(Tap(library, solver), model, parameters) if library else None

    def takes_solutions(self) -> bool:
        """Whether the search has a use for more than their objective."""
        has_neighbourhoods = self.parameters.num_workers != 1 or self.parameters.interleave_search
        return has_neighbourhoods and self.parameters.cp_model_presolve

    def calibrate(self, first_bound: float) -> bool:
        """Reads how presolve has scaled the objective, and says whether that explains the search's first bound."""
        objective = self.tap.objective()
        factor = objective.integer_scaling_factor or 1
        offset = objective.integer_before_offset * factor + objective.integer_after_offset
        least = objective.domain[0] * factor + offset if objective.domain else math.nan
        if factor > 0 and factor == (objective.scaling_factor or 1) and math.isclose(least, first_bound, rel_tol=1e-12):
            self.factor, self.offset = factor, offset
        return self.factor > 0

    def beat(self, objective: int) -> None:
        """Has the search look only below this objective."""
        if self.factor:
            self.tap.cap((objective - 1 - self.offset) // self.factor)

    def adopt(self, hint: str) -> bool:
        """Gives the search a solution, written as the model's hint.

        Presolve renames variables, adds some, and removes dominated and symmetric solutions. But it carries a hint
        through all that, and does the same whatever the hint. So a second presolve translates the solution.
        """
        # The search has read its hint by now.
        self.model.clear_solution_hint()
        self.model.merge_text_format(hint)
        parameters, presolved = sat.SatParameters(), sat.CpModelProto()
        parameters.copy_from(self.parameters)
        parameters.stop_after_presolve, parameters.log_search_progress = True, False
        twin = Tap(self.tap.library, sat.SolveWrapper(), keep=presolved)
        twin.solver.set_parameters(parameters)
        presolve: Callable[[sat.CpModelProto], object] = twin.solver.solve
        presolve(self.model)
        hinted = dict(zip(presolved.solution_hint.vars, presolved.solution_hint.values))
        variables = presolved.variables
        values = [hinted[at] if at in hinted else variables[at].domain[0] for at in range(len(variables))]
        return bool(values) and self.tap.add(values)

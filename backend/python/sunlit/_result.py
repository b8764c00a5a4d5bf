"""How a run ended."""

from __future__ import annotations

import html
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from ._chart import chart
from ._errors import NoSolutionError
from ._findings import Alternatives, Changes, Checks, Conflict, Goal, Relaxation
from ._values import Solution

# A notebook shows no more of a solution than this.
_MOST_CHARACTERS = 4000


class Status(str, Enum):
    """What is known of the problem. Each equals its name in lower case."""

    SATISFIED = "satisfied"
    """There is a solution; nothing more is claimed."""
    OPTIMAL = "optimal"
    ALL_SOLUTIONS = "all_solutions"
    UNSATISFIABLE = "unsatisfiable"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class Progress:
    """The objective and the bound over time, as pairs of seconds and a value."""

    objectives: tuple[tuple[float, int | float], ...] = ()
    bounds: tuple[tuple[float, int | float], ...] = ()


@dataclass(frozen=True, repr=False)
class Result:
    """The verdict of a run. It is true if it has a solution, and `result["x"]` is a value of that."""

    status: Status
    stop: str
    """Why it ended: settled, gap, target, stall, time_limit, work_limit, interrupted or no_solver_left."""
    solution: Solution | None = None
    objective: int | float | None = None
    bound: int | float | None = None
    """No solution is better."""
    seconds: float = 0.0
    solver: str | None = None
    """Who gave the proof, or else the solution."""
    message: str | None = None
    """Why no more is claimed."""
    checks: Checks = field(default_factory=Checks)
    warnings: tuple[str, ...] = ()
    progress: Progress = field(default_factory=Progress)
    conflict: Conflict | None = None
    """With `explain`."""
    relaxed: Relaxation | None = None
    """With `relax` or `may_break`."""
    changes: Changes | None = None
    """With `start_from`."""
    alternatives: Alternatives | None = None
    """With `diverse`."""
    goals: tuple[Goal, ...] = ()
    findings: str = ""
    """The last five in words."""

    @property
    def gap(self) -> float | None:
        """From the objective to the bound, as a share of the larger."""
        if self.objective is None or self.bound is None:
            return None
        return abs(self.objective - self.bound) / (max(abs(self.objective), abs(self.bound)) or 1)

    def __getitem__(self, name: str) -> Any:
        if self.solution is None:
            raise NoSolutionError(f"there is no value of {name!r}, since the status is {self.status}")
        return self.solution[name]

    def __contains__(self, name: object) -> bool:
        return self.solution is not None and name in self.solution

    def __bool__(self) -> bool:
        return self.solution is not None

    def __repr__(self) -> str:
        return f"<Result: {self._headline()}>"

    def __str__(self) -> str:
        return "\n".join(filter(None, [self._body(), self._headline()]))

    def _repr_html_(self) -> str:
        body = self._body()
        shown = body if len(body) <= _MOST_CHARACTERS else body[:_MOST_CHARACTERS] + "\n..."
        picture = chart(self.progress.objectives, self.progress.bounds, self.seconds)
        return f"<div><p><b>{html.escape(self._headline())}</b></p>{picture}<pre>{html.escape(shown)}</pre></div>"

    def _headline(self) -> str:
        figures = {"objective": self.objective, "bound": self.bound}
        known = [f"{name} {value}" for name, value in figures.items() if value is not None]
        broken = ["with constraints broken"] if self.relaxed and self.relaxed.constraints else []
        return ", ".join([str(self.status), *broken, *known, f"{self.seconds:.2f} s"])

    def _body(self) -> str:
        return "\n".join(
            filter(None, ["" if self.solution is None else str(self.solution), self.findings, self.message])
        )

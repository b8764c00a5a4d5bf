"""Generated from the program's own type by `tests/options_source.py`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, TypedDict


class Options(TypedDict, total=False):
    """The options that the server's API has too."""

    backup: str | None
    """The solver that gets the share of the neighbours that nobody solved."""
    confirm: bool
    """Accept a proof only when a second, different solver gives it too."""
    deterministic: bool
    """Give the same answer for the same seed and number of cores, whatever the load."""
    diverse: int | None
    """Find this many solutions that differ as much as they can, within the gap of the best."""
    explain: bool | None
    """If there is no solution, name a small set of constraints that conflict."""
    fewest_changes: bool
    """Change as few of the start's values as possible. The objective breaks ties."""
    free_search: bool
    """Let every solver depart from the search annotations."""
    gap: float | None
    """Stop when the best solution is within this share of a proven bound, such as 0.01."""
    keep: Sequence[str]
    """Values, such as `shift[.., 1..7]`, that stay as in the start."""
    lower_bound: int | float | None
    """Constrain the objective to be at least this."""
    max_restarts: int | None
    """The most restarts of each solver."""
    may_break: dict[str, int]
    """Relax only these constraints, at these weights. A key is a name, `FILE:LINE`, or `*` for the rest."""
    neighbours: int | None
    """The number of known instances that a prediction rests on."""
    no_second_opinion: bool
    """Do not let a solver of another family try to refute a proof."""
    no_source_check: bool
    """Do not check the final solution against the model itself."""
    num_solutions: int | None
    """Stop after this many solutions of a satisfaction problem; 0 for all."""
    presolve: Sequence[dict[str, Any]] | None
    """A static schedule to run first."""
    relax: bool
    """If there is no solution, give one that breaks as few constraints as it can."""
    restart: float | None
    """Restart a solver whose bound is obsolete after this many seconds without a solution."""
    search: Literal["synthesized", "model", "none"] | None
    """Which search the solvers are given."""
    seed: int | None
    """Seeds the solvers' random choices."""
    stall: float | None
    """Stop after this many seconds without a better solution or bound."""
    target: int | float | None
    """Stop at a solution whose objective is this good."""
    upper_bound: int | float | None
    """Constrain the objective to be at most this."""
    wait: float | None
    """Do not suspend a solver within this many seconds of its last solution."""
    without: Sequence[Literal["sharing", "bounds", "lns", "probes", "adaptation"]] | None
    """Switch off mechanisms of the default policy."""
    work_limit: float | None
    """Stop a deterministic run after this much work on each core. A unit takes a few seconds."""

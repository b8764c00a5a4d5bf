"""The package's functions."""

from __future__ import annotations

import dataclasses
import subprocess
from typing import TYPE_CHECKING, Any, Literal

from ._errors import SetupError, SunlitError
from ._findings import Conflict, Profile, Schedule, read
from ._process import Process
from ._request import Data, Model, Settings, prepare, program
from ._result import Result, Status
from ._run import Run, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(model: Model, data: Data = None, **settings: Unpack[Settings]) -> Result:
    """Solves a model. Ctrl-C ends the run early, and this still returns its best result.

    `model` is a path, MiniZinc text, or a list of them. `data` is a dict of values, a path, or a list of them.
    `Settings` lists the keyword arguments, such as `time_limit` (in seconds), `cores`, `seed`, `gap`, `stall`,
    `relax`, `start_from` and `diverse`.
    """
    return _start(model, data, settings).result()


async def solve_async(model: Model, data: Data = None, **settings: Unpack[Settings]) -> Result:
    """As `solve`. To keep the best result of a run that may be cancelled, await `solutions(...)` instead."""
    return await _start(model, data, settings)


def solutions(model: Model, data: Data = None, **settings: Unpack[Settings]) -> Run:
    """Starts a run that gives each better solution, or `num_solutions` of a satisfaction problem (0 for all)."""
    request = prepare("solve", model, data, settings)
    request = dataclasses.replace(request, command=[*request.command, "--intermediate"])
    return Run(Process(request, keeps_solutions=True))


def explain(model: Model, data: Data = None, **settings: Unpack[Settings]) -> Conflict | None:
    """A few constraints that cannot all hold, or None if the model has a solution."""
    settings["explain"] = True
    with solutions(model, data, **settings) as run:
        for _ in run:
            run.stop()
    result = run.result()
    if result.conflict is None and not result and result.status != Status.UNBOUNDED:
        reasons = [f"the status is {result.status}", *result.warnings]
        raise SunlitError(f"no conflict was found: {'; '.join(reasons)}")
    return result.conflict


def profile(model: Model, data: Data = None, **settings: Unpack[Settings]) -> Profile:
    """Which lines make the flat model large. No solver runs."""
    return read(Profile, _ask("profile", model, data, settings))


def schedule(model: Model, data: Data = None, **settings: Unpack[Settings]) -> Schedule:
    """The plan that `solve` would follow with these settings. No solver runs."""
    return read(Schedule, _ask("schedule", model, data, settings))


def features(
    model: Model,
    data: Data = None,
    *,
    which: Literal["all", "static", "one-pass", "mzn2feat", "structural-1"] = "all",
    **settings: Unpack[Settings],
) -> dict[str, float]:
    """The instance's features by name. Only `all` runs a solver, for two seconds."""
    return dict(_ask({"features": which}, model, data, settings))


def setup() -> None:
    """Installs MiniZinc and the solvers into Sunlit's data folder, unless they work already. It needs no root."""
    # Through `print`, which a notebook shows.
    with subprocess.Popen([program(), "setup"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as child:
        said = ""
        for line in child.stdout or ():
            print(line, end="", flush=True)
            said += line
    if child.returncode != 0:
        raise SetupError(said.rpartition("error: ")[2].strip())


def _start(model: Model, data: Data, settings: Settings) -> Run:
    return Run(Process(prepare("solve", model, data, settings), keeps_solutions=False))


def _ask(task: object, model: Model, data: Data, settings: Settings) -> Any:
    process = Process(prepare(task, model, data, settings), keeps_solutions=False)
    process.wait(process.has_ended)
    if process.was_stopped:
        raise KeyboardInterrupt
    warn(process.transcript.warnings)
    return process.transcript.answer(process.exit_code())

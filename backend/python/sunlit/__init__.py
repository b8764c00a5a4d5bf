"""Sunlit, a parallel portfolio solver for MiniZinc, FlatZinc and XCSP models.

>>> import sunlit
>>> result = sunlit.solve("int: n; var 1..n: x; solve maximize x;", data={"n": 7}, time_limit=10)
>>> print(result.status, result.objective, result["x"])
optimal 7 7
"""

from ._api import explain, features, profile, schedule, setup, solutions, solve, solve_async
from ._errors import DataError, ModelError, NoSolutionError, OptionError, SetupError, SunlitError, SunlitWarning
from ._findings import (
    Advice,
    Alternatives,
    ChangedValue,
    Changes,
    Checks,
    Conflict,
    Constraint,
    Goal,
    LineCost,
    Neighbour,
    Profile,
    Relaxation,
    Schedule,
    Slot,
)
from ._native import __version__
from ._request import Settings
from ._result import Progress, Result, Status
from ._run import Run
from ._values import Array, Constructed, Solution

__all__ = [
    "Advice", "Alternatives", "Array", "ChangedValue", "Changes", "Checks", "Conflict", "Constraint", "Constructed",
    "DataError", "Goal", "LineCost", "ModelError", "Neighbour", "NoSolutionError", "OptionError", "Profile", "Progress",
    "Relaxation", "Result", "Run", "Schedule", "Settings", "SetupError", "Slot", "Solution", "Status", "SunlitError",
    "SunlitWarning", "__version__", "explain", "features", "profile", "schedule", "setup", "solutions", "solve",
    "solve_async",
]  # fmt: skip

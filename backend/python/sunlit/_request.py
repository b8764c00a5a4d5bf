"""From the arguments of a call to the command line and the input of `sunlit call`."""

from __future__ import annotations

import datetime
import functools
import json
import math
import numbers
import os
import re
import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._encoding import Encoder
from ._errors import DataError, NoSolutionError, OptionError, SetupError
from ._options import Options
from ._result import Result
from ._values import ArrayForm, Decoder, Solution

File = str | os.PathLike[str]
Model = File | Sequence[File]
Data = File | Mapping[str, Any] | Sequence[File | Mapping[str, Any]] | None

_FILE_NAME = re.compile(r"[^\n]*\.(mzn|mzc|fzn|dzn|json|xml(\.\w+)?)|[^\n;:=]*", re.IGNORECASE)


class Settings(Options, total=False):
    """The keyword arguments of every call."""

    time_limit: float | datetime.timedelta | None
    """In seconds, compiling included."""
    cores: int | None
    """By default, all."""
    portfolio: Sequence[str] | None
    """The solvers to choose from."""
    start_from: Result | Mapping[str, Any] | File | None
    """An earlier result, some values, or a file of `save`. It is a hint, and may be for other data."""
    save: File | None
    """Keep the run and its best solution in this file as it goes."""
    include: Sequence[File]
    """Folders in which to look for included files."""
    arrays: ArrayForm | None
    """What arrays come back as. By default pandas if the data has any, or else NumPy, or else lists."""
    flags: Sequence[File]
    """Further arguments of `sunlit solve`, such as `["--memory-limit", "4000"]`."""


@dataclass(frozen=True)
class Request:
    command: list[str]
    input: bytes
    decoder: Decoder
    data_names: list[str]
    """By their line in the data file that the program writes."""
    final_solutions: int
    """How many the result can have."""


@functools.cache
def program() -> str:
    """The wheel's own `sunlit`, whether or not its folder is on PATH."""
    for folder in Path(__file__).parents:
        if (folder / "bin/sunlit").is_file():
            return str(folder / "bin/sunlit")
    raise SetupError("the `sunlit` program is not beside its package: install the wheel again")


def prepare(task: object, model: Model, data: Data, settings: Settings) -> Request:
    given: dict[str, Any] = {name: value for name, value in settings.items() if value is not None}
    texts = [part for part in _listed(model) if isinstance(part, str) and not _FILE_NAME.fullmatch(part)]
    files = [part for part in _listed(model) if part not in texts]
    values: dict[str, Any] = {}
    for part in _listed(data):
        if not isinstance(part, Mapping):
            files.append(part)
        elif repeated := values.keys() & part.keys():
            raise DataError(f"{min(repeated)}: it is given twice")
        else:
            values.update(part)

    encoder, start = Encoder(), given.get("start_from")
    encoded_data = encoder.encode(values)
    arrays = given.get("arrays", encoder.arrays)
    if arrays not in typing.get_args(ArrayForm):
        raise OptionError(f"arrays: expected one of {typing.get_args(ArrayForm)}, found {arrays!r}")
    is_start_a_file = start is None or isinstance(start, (str, os.PathLike))
    encoded_start = "null" if is_start_a_file else encoder.encode(_start_values(start))

    flags = _flags(given, is_start_a_file)
    if texts:
        flags.append(f"--search-dir={os.getcwd()}")
    options = {name: value for name, value in given.items() if name not in _OWN_SETTINGS}
    for name in options.keys() & {"keep", "without"}:
        options[name] = _listed(options[name])
    try:
        head = json.dumps({"task": task, "texts": texts, "options": options}, default=_plain_option, allow_nan=False)
    except ValueError as error:
        raise OptionError(str(error)) from None
    whole = f'{head[:-1]}, "data": {encoded_data}, "start": {encoded_start}}}'
    command = [program(), "call", "--", *map(_existing, files), *flags]
    count = options.get("diverse")
    final_solutions = max(1, int(count)) if isinstance(count, numbers.Integral) else 1
    return Request(command, whole.encode(), Decoder(arrays, encoder.members), list(values), final_solutions)


_OWN_SETTINGS = Settings.__annotations__.keys() - Options.__annotations__.keys()


def _listed(given: Any) -> list[Any]:
    """One thing stands for a list of it."""
    if given is None:
        return []
    return list(given) if isinstance(given, (list, tuple, set, frozenset)) else [given]


def _existing(file: object) -> str:
    if not isinstance(file, (str, os.PathLike)):
        raise TypeError(f"a model is a path or text, and data a path or a dict of values, not {type(file).__name__}")
    os.stat(file)
    return os.path.abspath(file)


def _start_values(start: object) -> Mapping[str, Any]:
    solution = start.solution if isinstance(start, Result) else start
    if solution is None:
        raise NoSolutionError("start_from: that result has no solution")
    if isinstance(solution, Solution):
        return {name: solution.plain(name) for name in solution}
    if not isinstance(solution, Mapping):
        raise OptionError(f"start_from: expected a result, a dict or a path, found {type(start).__name__}")
    return solution


def _flags(given: Mapping[str, Any], is_start_a_file: bool) -> list[str]:
    flags = [f"--search-dir={_existing(folder)}" for folder in _listed(given.get("include"))]
    if "time_limit" in given:
        limit = given["time_limit"]
        seconds = limit.total_seconds() if isinstance(limit, datetime.timedelta) else limit
        if not (hasattr(seconds, "__float__") and seconds > 0):
            raise OptionError(f"time_limit: expected seconds above 0, or None, found {limit!r}")
        flags += [f"--time-limit={math.ceil(seconds * 1000)}"] if seconds < 1e9 else []
    if "cores" in given:
        flags.append(f"--parallel={given['cores']}")
    if "portfolio" in given:
        flags.append(f"--portfolio={','.join(_listed(given['portfolio']))}")
    if "save" in given:
        flags.append(f"--save={os.path.abspath(given['save'])}")
    if "start_from" in given and is_start_a_file:
        flags.append(f"--start-from={_existing(given['start_from'])}")
    return flags + [os.fspath(flag) for flag in _listed(given.get("flags"))]


def _plain_option(value: Any) -> object:
    """NumPy's numbers, such as a seed from its generator."""
    if not hasattr(value, "tolist"):
        raise OptionError(f"no option takes a value of the type {type(value).__name__}")
    return value.tolist()

"""What a study, a profile or a prediction comes to."""

from __future__ import annotations

import dataclasses
import functools
import typing
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from ._values import Solution

Finding = TypeVar("Finding")


@dataclass(frozen=True)
class Constraint:
    """One constraint of the model, or one iteration of a loop in it."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    name: str | None
    """From `constraint :: "name"`."""
    indices: tuple[str, ...]
    """The loop variables, such as `day=3`."""
    text: str


@dataclass(frozen=True)
class Conflict:
    """Constraints that cannot all hold. If it is `minimal`, leaving out any one of them resolves it."""

    constraints: tuple[Constraint, ...]
    minimal: bool
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Relaxation:
    """The constraints that a solution breaks. If it is `minimal`, no solution breaks less weight."""

    constraints: tuple[Constraint, ...]
    weight: int
    minimal: bool


@dataclass(frozen=True)
class ChangedValue:
    """As the model writes them, such as `shift[Ann, 3]`, `Early` and `Off`."""

    name: str
    old: str = field(metadata={"key": "from"})
    new: str = field(metadata={"key": "to"})


@dataclass(frozen=True)
class Changes:
    """How a solution differs from the start. `minimal` is None unless the fewest changes were asked for."""

    values: tuple[ChangedValue, ...]
    compared: int
    minimal: bool | None


@dataclass(frozen=True)
class Goal:
    """One goal of a `goal_hierarchy`."""

    name: str | None
    sense: Literal["minimize", "maximize"]
    value: int | float
    optimal: bool


@dataclass(frozen=True)
class Alternatives:
    """Solutions that differ as much as they can, the best last."""

    solutions: tuple[Solution, ...]
    distance: int | None
    """The number of values in which the closest two differ."""
    maximal: bool
    """Whether it is proved that replacing one cannot raise the distance."""
    exhausted: bool
    """Whether fewer exist than were asked for."""


@dataclass(frozen=True)
class Checks:
    """What stands behind a result, such as `passed`. Each is None where there was nothing of its kind to check."""

    flat_model: str | None = None
    source: str | None = None
    second_opinion: str | None = None


@dataclass(frozen=True)
class LineCost:
    """What one line of the model becomes in the flat model."""

    file: str
    line: int
    variables: int
    constraints: int
    text: str


@dataclass(frozen=True)
class Advice:
    """Something that may make the model slow."""

    kind: str
    file: str
    line: int
    message: str
    suggestion: str


@dataclass(frozen=True)
class Profile:
    """The size of the flat model, and the lines that it comes from, the costliest first."""

    variables: int
    constraints: int
    lines: tuple[LineCost, ...]
    advice: tuple[Advice, ...]


@dataclass(frozen=True)
class Slot:
    """A stretch of one core's time."""

    solver: str
    seconds: float


@dataclass(frozen=True)
class Neighbour:
    """A known instance behind a prediction, with its share of the say."""

    name: str
    problem: str
    distance: float
    near: bool
    weight: float


@dataclass(frozen=True)
class Schedule:
    """A prediction of which solver should have which core, and for how long."""

    cores: tuple[tuple[Slot, ...], ...]
    ranking: tuple[str, ...]
    reason: str
    familiar: bool
    """Whether any neighbour is really near."""
    neighbours: tuple[Neighbour, ...] = field(repr=False)


_field_types = functools.cache(typing.get_type_hints)


def read(kind: type[Finding], printed: Mapping[str, Any]) -> Finding:
    """One of the types above, from its JSON."""
    return typing.cast(Finding, _read(kind, printed))


def _read(kind: Any, printed: Any) -> object:
    if typing.get_origin(kind) is tuple:
        return tuple(_read(typing.get_args(kind)[0], item) for item in printed)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        types, fields = _field_types(kind), dataclasses.fields(kind)
        return kind(*(_read(types[own.name], printed[own.metadata.get("key", own.name)]) for own in fields))
    return printed

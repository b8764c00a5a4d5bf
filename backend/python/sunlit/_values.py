"""A solution's values, as Python's own types."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas
    from numpy.typing import NDArray

ArrayForm = Literal["list", "numpy", "pandas"]


@dataclass(frozen=True)
class Constructed:
    """A member of an enum that has no plain name: `Slot(3)`, or the third of the anonymous enum `Slot`."""

    name: str
    argument: Hashable

    def __str__(self) -> str:
        return f"{self.name}({self.argument})"


class Array(list[Any]):
    """Nested lists that know the model's index sets. Subscripts count from 0, and `at` takes the model's own."""

    index_sets: tuple[Sequence[Any], ...]
    """For each dimension, a `range` or the members of an enum."""

    def __init__(self, cells: Sequence[Any], index_sets: tuple[Sequence[Any], ...]) -> None:
        """`cells` are in row order."""
        self.index_sets, inner = index_sets, index_sets[1:]
        if inner:
            width = math.prod(map(len, inner))
            cells = [Array(cells[row * width : (row + 1) * width], inner) for row in range(len(index_sets[0]))]
        super().__init__(cells)

    def at(self, *indices: object) -> Any:
        """The element that the model calls `x[indices]`, or with fewer indices a row."""
        if not 0 < len(indices) <= len(self.index_sets):
            raise KeyError(f"the array has {len(self.index_sets)} dimensions, not {len(indices)}")
        if indices[0] not in self.index_sets[0]:
            raise KeyError(indices[0])
        found = self[self.index_sets[0].index(indices[0])]
        return found.at(*indices[1:]) if indices[1:] else found

    def to_dict(self) -> dict[Any, Any]:
        """The elements under their indices, which are tuples if there are several dimensions."""
        keys = self.index_sets[0] if len(self.index_sets) == 1 else itertools.product(*self.index_sets)
        return dict(zip(keys, self._cells()))

    def to_numpy(self) -> NDArray[Any]:
        """Its type is `object` unless all elements are numbers or Booleans."""
        import numpy

        cells = self._cells()
        is_numeric = all(type(cell) in (int, float, bool) for cell in cells)
        flat = numpy.array(cells) if is_numeric else numpy.fromiter(cells, dtype=object, count=len(cells))
        return flat.reshape([len(index_set) for index_set in self.index_sets])

    def to_pandas(self) -> pandas.Series[Any] | pandas.DataFrame:
        """A frame for two dimensions or for records, and otherwise a series."""
        import pandas

        indices = [pandas.Index(index_set) for index_set in self.index_sets]
        index = indices[0] if len(indices) == 1 else pandas.MultiIndex.from_product(indices)
        cells = self._cells()
        table: pandas.Series[Any] | pandas.DataFrame
        if cells and isinstance(cells[0], dict):
            table = pandas.DataFrame(cells, index=index, dtype=object)
        elif len(indices) == 2:
            table = pandas.DataFrame(self.to_numpy(), index=indices[0], columns=indices[1])
        else:
            table = pandas.Series(self.to_numpy().ravel(), index=index)
        # Left to itself, pandas would turn integers with gaps into floats.
        return table.convert_dtypes() if table.isna().to_numpy().any() else table.infer_objects()

    def _cells(self) -> list[Any]:
        return list(self) if len(self.index_sets) == 1 else [cell for row in self for cell in row._cells()]


@dataclass(frozen=True)
class Decoder:
    """Reads what the program prints, in the types that the data came in."""

    arrays: ArrayForm = "list"
    members: Mapping[str, Enum] = field(default_factory=dict)

    def value(self, printed: Any) -> Any:
        if isinstance(printed, list):
            return [self.value(item) for item in printed]
        if not isinstance(printed, dict):
            return printed
        if "cells" in printed:
            index_sets = tuple(self._members(index_set) for index_set in printed["index_sets"])
            return Array(self.value(printed["cells"]), index_sets)
        if "record" in printed:
            return {name: self.value(item) for name, item in printed["record"].items()}
        if "tuple" in printed:
            return tuple(self.value(printed["tuple"]))
        if "set" in printed:
            return set(self._members(printed))
        if "c" in printed:
            return Constructed(printed["c"], self.value(printed["e"]))
        if "i" in printed:
            return Constructed(printed["e"], printed["i"])
        return self.members.get(printed["e"], printed["e"])

    def _members(self, printed: Mapping[str, list[Any]]) -> Sequence[Any]:
        parts = [
            range(part[0], part[1] + 1) if isinstance(part, list) else [self.value(part)] for part in printed["set"]
        ]
        if len(parts) == 1 and type(parts[0][0]) is int:
            return range(parts[0][0], parts[0][-1] + 1)
        return tuple(itertools.chain.from_iterable(parts))


class Solution(Mapping[str, Any]):
    """The model's variables by name. As text, it is what the model's output items print."""

    objective: int | float | None
    seconds: float
    """When it was reported, counted from the start of the run."""

    def __init__(self, printed: dict[str, Any], text: str, seconds: float, decoder: Decoder) -> None:
        objective = printed.pop("_objective", None)
        self.objective, self.seconds = int(objective) if isinstance(objective, bool) else objective, seconds
        self._printed, self._text, self._decoder = printed, text, decoder
        self._values: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            value = self.plain(name)
            if isinstance(value, Array) and self._decoder.arrays != "list":
                value = value.to_numpy() if self._decoder.arrays == "numpy" else value.to_pandas()
            self._values[name] = value
        return self._values[name]

    def plain(self, name: str) -> Any:
        """A value whose arrays are of the type `Array`, whatever the data's were."""
        if name not in self._printed:
            raise KeyError(f"{name!r} is not among the solution's variables: {', '.join(self)}")
        return self._decoder.value(self._printed[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._printed)

    def __len__(self) -> int:
        return len(self._printed)

    def __eq__(self, other: object) -> bool:
        return self._printed == other._printed if isinstance(other, Solution) else super().__eq__(other)

    def __str__(self) -> str:
        return self._text.removesuffix("\n") or "\n".join(f"{name} = {self.plain(name)!r}" for name in self)

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {self.objective}"
        return f"<Solution of {', '.join(self) or 'no variable'}{objective}>"

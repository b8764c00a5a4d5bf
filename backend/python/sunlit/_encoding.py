"""Python's values on their way to a model. NumPy and pandas are never imported here: a value of theirs has done so."""

from __future__ import annotations

import dataclasses
import datetime
import decimal
import numbers
import sys
from collections.abc import Iterable, KeysView, Mapping, Set
from enum import Enum, EnumMeta
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import DataError
from ._values import Array, ArrayForm, Constructed

if TYPE_CHECKING:
    import pandas


class Column(dict[Any, Any]):
    """Values with labels, which a set or a tuple may take without them."""


class Encoder:
    """Notes the types that it meets, so that a solution can come back in the same."""

    def __init__(self) -> None:
        self.arrays: ArrayForm = "list"
        self.members: dict[str, Enum] = {}

    def encode(self, values: Mapping[str, object]) -> str:
        """Their JSON."""
        for name in values:
            if not isinstance(name, str):
                raise DataError(f"{name!r}: the name of a value must be a string")
        try:
            return _native.encode(list(values.items()), self._adapt, Constructed, Column)
        except ValueError as error:
            raise DataError(str(error)) from None

    def _adapt(self, value: Any) -> object:
        if isinstance(value, Enum):
            if value.name not in self.members:
                self.members.update(type(value).__members__)
            return value.name
        if isinstance(value, EnumMeta):
            return list[Enum](value)
        if isinstance(value, Array) and len(value) == len(value.index_sets[0]):
            return Column(zip(value.index_sets[0], value))
        if pandas := sys.modules.get("pandas"):
            if value is pandas.NA or value is pandas.NaT:
                return None
            if isinstance(value, (pandas.DataFrame, pandas.Series)):
                self.arrays = "pandas"
                return _labelled(value.index, _rows(value) if value.ndim == 2 else value.tolist())
        if numpy := sys.modules.get("numpy"):
            if isinstance(value, (numpy.ndarray, numpy.generic)) and value.dtype.kind in "mM":
                raise TypeError("MiniZinc has no times: count them in some unit")
            if isinstance(value, numpy.ndarray):
                self.arrays = "numpy" if self.arrays == "list" else self.arrays
                return value.tolist()
            if isinstance(value, numpy.bool_):
                return bool(value)
        return _plain(value)


def _rows(frame: pandas.DataFrame) -> list[object]:
    labels = _labels(frame.columns)
    rows = frame.itertuples(index=False, name=None) if frame.shape[1] else [()] * len(frame)
    return [row if labels is None else Column(zip(labels, row)) for row in rows]


def _labelled(index: pandas.Index[Any], items: list[object]) -> object:
    labels = _labels(index)
    return items if labels is None else Column(zip(labels, items))


def _labels(index: pandas.Index[Any]) -> list[Any] | None:
    """None for 0, 1, 2 and so on, which is what pandas gives a table that has no labels."""
    labels = index.tolist()
    if not index.is_unique:
        raise ValueError(f"the label {labels[index.duplicated().argmax()]!r} occurs twice")
    return None if all(type(label) is int and label == place for place, label in enumerate(labels)) else labels


def _plain(value: Any) -> object:
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        return float(value)
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return Column(zip(value._fields, value))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Set) and not isinstance(value, KeysView):
        return set(value)
    if isinstance(value, Iterable) and not isinstance(value, (bytes, bytearray)):
        return list(value)
    raise TypeError(f"MiniZinc has nothing for a value of the type {type(value).__name__}")

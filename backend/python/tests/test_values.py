"""Values on their way in and out."""

import dataclasses
import enum
import math
import pickle
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy
import pandas
import pytest

import sunlit
from sunlit import Constructed


def solve(model: str, data: Any = None, **settings: Any) -> sunlit.Result:
    return sunlit.solve(model, data, cores=1, portfolio=["gecode"], **settings)


def echo(declarations: str, data: dict[str, Any], **settings: Any) -> sunlit.Solution:
    """The parameters as the model has understood them."""
    model = re.sub(r"(: \w+);", r"\1 :: output;", declarations)
    solution = solve(model, data, no_source_check=True, **settings).solution
    assert solution is not None
    return solution


class Colour(enum.IntEnum):
    Red = 30
    Blue = 10


class Spot(NamedTuple):
    x: int
    y: float


@dataclasses.dataclass
class Task:
    at: Spot
    needs: set[Colour]


def test_each_type_comes_back_as_it_went_in() -> None:
    model = """enum Colour; enum Slot = At(2..3) ++ {Never}; enum Seat = _(1..2);
        int: big; float: tiny; bool: flag; opt int: gap; set of int: span; set of int: holes; set of Colour: none;
        array[0..1, Colour] of opt float: grid; array[int] of int: steps; array[int] of int: shifted;
        array[1..0, Colour] of int: empty; array[Slot] of Slot: next; Seat: seat; tuple(int, Colour): pair;
        type Spot = record(int: x, float: y); array[1..1] of record(Spot: at, set of Colour: needs): tasks;
        record(array[Colour] of int: stock): store;"""
    slots = [Constructed("At", 2), Constructed("At", 3), "Never"]
    same = {
        "big": 2**62 + 1, "tiny": 0.1234567890123456, "flag": True, "gap": None, "holes": {-3, 1, 2}, "none": set(),
        "grid": [[1.5, None], [-1e-300, 4.0]], "empty": [], "next": slots[::-1], "seat": Constructed("Seat", 2),
        "pair": (1, Colour.Blue),
    }  # fmt: skip
    other = {
        "Colour": Colour, "span": range(2, 5), "steps": range(0, 9, 4), "shifted": {6: 60, 5: 50},
        "tasks": [Task(Spot(1, 2), {Colour.Red})], "store": {"stock": {Colour.Blue: 2, Colour.Red: 1}},
    }  # fmt: skip
    got = pickle.loads(pickle.dumps(echo(model, same | other)))
    assert {name: got[name] for name in same} == same
    assert got["pair"][1] is Colour.Blue
    assert (got["span"], got["steps"], got["shifted"].to_dict()) == ({2, 3, 4}, [0, 4, 8], {5: 50, 6: 60})
    assert got["tasks"] == [{"at": {"x": 1, "y": 2.0}, "needs": {Colour.Red}}]
    assert got["store"]["stock"].to_dict() == {Colour.Red: 1, Colour.Blue: 2}
    assert got["grid"].index_sets == (range(2), (Colour.Red, Colour.Blue))
    assert (got["grid"].at(1, Colour.Blue), got["next"].index_sets) == (4.0, (tuple(slots),))
    assert echo(model, {"Colour": Colour, **got}) == got


def test_text_stays_text() -> None:
    names = [
        "O'Brien",
        "a\\b",
        'q"; x = 1; %',
        "-",
        "in",
        "",
        "7",
        "été 😀",
        "two\nlines",
        "\\(1)",
        "<b>",
        "int",
        "twin",
    ]
    model = "enum Name; array[Name] of string: note; array[Name] of var Name: twin; "
    model += "constraint forall(n in Name)(twin[n] = n); output [note[n] | n in Name];"
    notes = {name: name + "\x01f\t" for name in reversed(names)}
    result = solve(model.replace(": note;", ": note :: output;"), {"Name": names, "note": notes})
    assert result["twin"].to_dict() == {name: name for name in names}
    assert result["note"].to_dict() == notes
    assert "<b>" not in result._repr_html_().partition("<pre>")[2]
    again = solve(model, {"Name": names, "note": notes}, start_from=result)
    assert again.changes is not None and (again.changes.compared, again.changes.values) == (len(names), ())


def test_pandas_goes_by_label_and_comes_back_with_its_indices() -> None:
    model = """enum Town; array[0..1, Town] of int: need; array[Town] of opt int: limit; set of Town: big;
        array[Town] of record(int: size, string: note): facts; array[1..2, Town, 3..3] of int: cube;
        array[1..2] of float: plain;"""
    towns = pandas.DataFrame({"name": ["Ely", "Ayr"], "size": [1, 9], "note": ["e", "a"]})
    cube = pandas.Series({(2, "Ely", 3): 4, (1, "Ayr", 3): 1, (2, "Ayr", 3): 3, (1, "Ely", 3): 2})
    data = {
        "Town": towns["name"].sort_values(),
        "need": pandas.DataFrame({"Ely": [4, 2], "Ayr": [3, 1]}, index=[1, 0]),
        "limit": pandas.Series({"Ely": 5, "Ayr": math.nan}),
        "big": towns[towns["size"] > 5]["name"],
        "facts": towns.set_index("name"),
        "cube": cube,
        "plain": pandas.Series([0.5, 1]),
    }
    got = echo(model, data)
    pandas.testing.assert_frame_equal(got["need"], pandas.DataFrame({"Ayr": [1, 3], "Ely": [2, 4]}))
    pandas.testing.assert_series_equal(got["limit"], pandas.Series({"Ayr": None, "Ely": 5}, dtype="Int64"))
    assert (got["big"], got["facts"].loc["Ely", "note"], got["facts"]["size"].tolist()) == ({"Ayr"}, "e", [9, 1])
    assert (got["cube"].to_dict(), got["plain"].to_dict()) == (cube.to_dict(), {1: 0.5, 2: 1.0})
    assert got.plain("need") == [[1, 2], [3, 4]]


def test_numpy_comes_back_as_numpy() -> None:
    cube = numpy.arange(12, dtype=numpy.uint8).reshape(2, 3, 2)
    data = {"n": numpy.int32(2), "cube": cube, "mask": numpy.eye(2, dtype=bool), "sets": [{1}, set()]}
    model = "int: n; array[1..n, 0..2, int] of int: cube; array[1..n, 1..n] of bool: mask; "
    got = echo(model + "array[1..2] of set of int: sets;", data)
    assert (got["cube"] == cube).all() and got["mask"].dtype == bool and got["sets"].tolist() == [{1}, set()]


SHAPES = """enum E = {A, B}; int: n; array[E, 1..3] of int: grid; set of E: some; record(int: a): one;
    array[1..2] of int: p; array[1..2] of int: q; array[int] of int: r; int: fixed = 1;"""
GOOD = {"n": 1, "grid": [[1, 2, 3], [4, 5, 6]], "some": [], "one": {"a": 1}, "p": {"x": 1, "y": 2}, "q": [1, 2]}
GOOD["r"] = []
ENDLESS: list[Any] = []
ENDLESS.append(ENDLESS)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("m", 1, "m: the model does not declare it; it leaves open: n, grid"),
        ("fixed", 2, "fixed: the model gives it a value already"),
        ("n", "1; constraint false", "n: expected an integer"),
        ("n", 2**63, "n: it does not fit"),
        ("n", object(), "n: MiniZinc has nothing for a value of the type object"),
        ("n", ENDLESS, "nested too deeply"),
        ("E", ["B", "A"], "E: the model gives this enum other members"),
        ("grid", [[1, 2, 3], [4, math.nan, 6]], "grid[1][1]: it is None or NaN"),
        ("grid", [[1, 2, 3], [4, 5]], "grid[1]: its length is 2"),
        ("grid", numpy.ones((3, 2)), "dimension 1 has length 3, but E has 2 values"),
        ("grid", [1, 2, 3, 4, 5, 6], "grid[0]: expected an array, found 1"),
        ("grid", {"A": [1, 2, 3]}, "it lacks {B}"),
        ("grid", pandas.DataFrame(numpy.ones((2, 3)), index=["A", "A"]), "grid: the label 'A' occurs twice"),
        ("some", {"C"}, "some: undefined identifier `C'"),
        ("one", {"a": 1, "b": 2}, 'one: the record has no field "b"'),
        ("q", {1, 2}, "q: expected an array, found a set"),
        ("q", {"y": 1, "x": 2}, "q: its labels for 1..2 differ"),
        ("r", {"y": 1, "x": 2}, "r: its labels came in another order"),
        ("q", pandas.Series([1, 2], index=[1, 3]), "it lacks 2..2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_value_that_does_not_fit_is_named(name: str, value: object, words: str) -> None:
    with pytest.raises(sunlit.DataError, match=re.escape(words)):
        solve(SHAPES, GOOD | {name: value})


def test_a_mistake_that_hides_a_declaration_is_the_models() -> None:
    with pytest.raises(sunlit.ModelError, match="syntax error"):
        solve("int: n\nint: m; var 1..n: x;", {"n": 1, "m": 2})


def test_files_as_people_save_them_mix_with_text_and_dicts(tmp_path: Path) -> None:
    (tmp_path / "mon modèle.MZN").write_text("int: a;\r\nint: b;\r\nvar a..b: x;", encoding="utf-8-sig")
    (tmp_path / "goal.mzn").write_text("solve maximize twice;")
    (tmp_path / "a.dzn").write_text("a = 1;")
    text = 'include "goal.mzn"; var int: twice = 2 * x; var 0..0: hidden :: no_output; output ["x is \\(x)"];'
    result = sunlit.solve(["mon modèle.MZN", text], [Path("a.dzn"), {"b": 4}], cores=1)
    assert (result.solution, str(result.solution)) == ({"x": 4, "twice": 8}, "x is 4")
    assert (result.status, result.objective, result.bound, result.checks.source) == ("optimal", 8, 8, "passed")


def test_flatzinc_gives_its_outputs(tmp_path: Path) -> None:
    (tmp_path / "flat.fzn").write_text("var 1..3: x :: output_var; solve maximize x;")
    assert solve("flat.fzn").solution == {"x": 3}

"""Watching, stopping and failing."""

import asyncio
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pandas
import pytest

import sunlit

QUICK: Any = {"cores": 1, "portfolio": ["gecode"]}
Processes = Callable[[], list[str]]


@pytest.fixture
def endless(checkout: Path) -> Path:
    """It has solutions at once, and no proof for hours."""
    return checkout / "static/examples/golomb.mzn"


def test_a_roster_from_a_frame_streams_its_solutions(checkout: Path, processes: Processes) -> None:
    names = [f"Nurse {letter}" for letter in "ABCDEFGHI"]
    nurses = pandas.DataFrame({"min_shifts": 3, "max_shifts": 5, "leave": [{7}, *[set()] * 8]}, index=names)
    need = pandas.DataFrame({"Night": 1, "Early": 2, "Late": 1}, index=range(1, 8))
    wishes = pandas.DataFrame({"nurse": names, "day": [1, 2, 3] * 3, "shift": "Off", "weight": range(1, 10)})
    data = {
        "Nurse": nurses.index, "seniors": nurses.index[:5], "no_nights": [], "weeks": 1, "need": need, "spare": 1,
        "max_nights": 3, "max_weekends": 1, "wishes": len(wishes), **nurses, **wishes.add_prefix("wish_"),
    }  # fmt: skip
    run = sunlit.solutions(checkout / "benchmarks/everyday/roster/model.mzn", data, cores=1, time_limit=120, target=5)
    streamed, result = list(run), run.result()
    objectives = [solution["penalty"] for solution in streamed]
    assert objectives == sorted(set(objectives), reverse=True) and objectives[-1] == result.objective <= 5
    shift = result["shift"]
    assert (list(shift.index), shift.loc["Nurse A", 7]) == (names, "Off")
    assert all(((shift == kind).sum() >= need[kind]).all() for kind in need)
    assert processes() == []
    assert "objective" in "".join(ElementTree.fromstring(result._repr_html_()).findall("svg")[0].itertext())


def test_the_short_roster_is_explained(checkout: Path) -> None:
    folder = checkout.parent / "shared/data/everyday/roster"
    if not folder.exists():
        pytest.skip(f"there is no {folder}")
    conflict = sunlit.explain(folder / "model.mzn", folder / "short.dzn", time_limit=300)
    assert conflict is not None and {each.name for each in conflict.constraints} >= {"cover", "leave"}


def test_leaving_the_loop_ends_the_run_with_its_best(endless: Path, processes: Processes) -> None:
    run = sunlit.solutions(endless, **QUICK)
    for first in run:
        assert processes() and first["mark"][-1] == first.objective
        break
    assert processes() == []
    result = run.result()
    assert (result.status, result.stop) == ("satisfied", "interrupted")
    assert result["mark"][-1] == result.objective <= first.objective
    assert sunlit.solutions(endless, **QUICK).stop() is None


def test_a_reader_that_falls_behind_misses_no_solution() -> None:
    run = sunlit.solutions("var 1..50: x; var 1..50: y;", num_solutions=0, **QUICK)
    assert len({(each["x"], each["y"]) for each in run}) == 2500
    assert run.result().status == "all_solutions"


def test_cancelling_ends_the_run_with_its_best(endless: Path, processes: Processes) -> None:
    async def main() -> None:
        run, found = sunlit.solutions(endless, **QUICK), asyncio.Event()

        async def watch() -> None:
            async for _ in run:
                found.set()

        task = asyncio.create_task(watch())
        await found.wait()
        assert (await sunlit.solve_async("var 1..2: x; solve maximize x;", **QUICK))["x"] == 2
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        assert processes() == []
        assert (await run).status == "satisfied"
        with pytest.raises(asyncio.TimeoutError):
            await asyncio.wait_for(sunlit.solve_async(endless, **QUICK), 0.2)

    asyncio.run(main())


SCRIPT = """
import os, signal, sys, threading, time, sunlit
signal.signal(signal.SIGINT, signal.default_int_handler)
def announce():
    while not (os.path.exists("run.json") and '"solution":"' in open("run.json").read()):
        time.sleep(0.02)
    print("solved", flush=True)
threading.Thread(target=announce).start()
result = sunlit.solve(sys.argv[1], cores=1, portfolio=["gecode"], save="run.json")
print(result.status, result.stop, result["mark"][-1] == result.objective, {"numpy", "pandas"} & set(sys.modules))
"""


@pytest.mark.parametrize(
    ("sent", "printed"), [(signal.SIGINT, "satisfied interrupted True set()\n"), (signal.SIGKILL, "")]
)
def test_a_signal_to_python_leaves_no_process(endless: Path, sent: int, printed: str) -> None:
    command = [sys.executable, "-c", SCRIPT, endless]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as python:
        assert python.stdout and python.stdout.readline() == "solved\n"
        os.killpg(python.pid, sent)
        assert python.stdout.read() == printed


@pytest.mark.parametrize("call", [sunlit.solve, sunlit.profile])
@pytest.mark.parametrize("mistake", ["var 1..3 y;", 'constraint assert(false, "no");', "constraint x = nobody;"])
def test_a_mistake_has_its_file_and_line(tmp_path: Path, call: Any, mistake: str) -> None:
    (model := tmp_path / "my model.mzn").write_text(f"var 1..3: x;\n\n{mistake}\n")
    with pytest.raises(sunlit.ModelError) as raised:
        call(model)
    assert (raised.value.file, raised.value.line) == (str(model), 3)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"sede": 1}, "unknown field `sede`"),
        ({"seed": "one"}, "seed: invalid type"),
        ({"time_limit": 0}, "time_limit: expected seconds"),
        ({"cores": -1}, "invalid value '-1'"),
        ({"fewest_changes": True}, "needs --start-from"),
    ],
)
def test_a_bad_option_is_named(settings: Any, words: str) -> None:
    with pytest.raises(sunlit.OptionError, match=words):
        sunlit.solve("var 1..2: x;", **settings)


def test_what_is_missing_is_named() -> None:
    with pytest.raises(FileNotFoundError, match="modle"):
        sunlit.solve("modle.mzn")
    with pytest.raises(sunlit.SetupError, match=r"sunlit\.setup\(\)"):
        sunlit.solve("var 1..2: x;", flags=["--minizinc", "absent"])
    result = sunlit.solve("var 1..2: x; var 1..2: y; constraint x + y = 3 /\\ 2 * x = 2 * y;", **QUICK)
    assert not result and result.status is sunlit.Status.UNSATISFIABLE
    with pytest.raises(sunlit.NoSolutionError, match="unsatisfiable"):
        result["x"]
    assert sunlit.explain("var 1..2: x; solve maximize x;", **QUICK) is None

"""Measures what a small model's call costs beyond the command. Run it with the Python that has the wheel."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import sunlit

MODEL = """enum Item; int: room; array[Item] of int: size; array[Item] of var 0..2: take;
constraint sum(i in Item)(size[i] * take[i]) <= room; solve maximize sum(take);"""
DATA = {"Item": ["a", "b", "c"], "room": 9, "size": [1, 5, 3]}
DATA_TEXT = "Item = {a, b, c}; room = 9; size = [1, 5, 3];"


def main(pairs: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        model, data = Path(folder, "model.mzn"), Path(folder, "data.dzn")
        model.write_text(MODEL)
        data.write_text(DATA_TEXT)
        command = [Path(sys.executable).with_name("sunlit"), "solve", model, data]
        ways = {
            "command": lambda: subprocess.run(command, check=True, capture_output=True),
            "call": lambda: sunlit.solve(model, DATA)["take"],
        }
        times: dict[str, list[tuple[float, float]]] = {name: [] for name in ways}
        for name, way in [*ways.items()] * (pairs + 1):
            elapsed, cpu = time.perf_counter(), sum(os.times()[:4])
            way()
            times[name].append((time.perf_counter() - elapsed, sum(os.times()[:4]) - cpu))
    for name, (_warming_up, *taken) in times.items():
        elapsed, cpu = (1000 * statistics.median(column) for column in zip(*taken))
        print(f"{name:8} {elapsed:5.0f} ms, {cpu:5.0f} ms of CPU (medians of {pairs})")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 30)

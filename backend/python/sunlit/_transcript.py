"""Reads the messages of `sunlit call` into a result or an exception."""

from __future__ import annotations

import json
import re
from collections import deque
from collections.abc import Mapping
from typing import Any

from ._errors import DataError, ModelError, OptionError, SetupError, SunlitError
from ._findings import Alternatives, Changes, Checks, Conflict, Goal, Relaxation, read
from ._request import Request
from ._result import Progress, Result, Status
from ._values import Solution

Message = Mapping[str, Any]

_DATA_FILE = "python-data.dzn"
# MiniZinc's `FILE:3.7-9:` on a line of its own, and Sunlit's `FILE: line 3, column 7`.
_PLACE = re.compile(
    r"^\s*(?:cannot read )?(.+?\.(?:mzn|mzc|dzn|json|fzn|xml))(?::|: line )(\d+)(?:(?:\.|, column )(\d+))?",
    re.IGNORECASE | re.MULTILINE,
)


class Transcript:
    def __init__(self, request: Request) -> None:
        self._decoder, self._data_names = request.decoder, request.data_names
        self._last: dict[str, Message] = {}
        self._solutions: deque[Solution] = deque(maxlen=request.final_solutions)
        self._objectives: list[tuple[float, float]] = []
        self._bounds: list[tuple[float, float]] = []
        self._errors: list[Message] = []
        self._complaint = ""
        self.warnings: list[str] = []

    def take(self, line: bytes) -> Solution | None:
        """Returns the solution, if the line has one."""
        if not (line.startswith(b"{") and line.endswith(b"}\n")):
            self._complaint += line.decode(errors="replace")
            return None
        message = json.loads(line)
        kind = message["type"]
        self._last[kind] = message
        if kind == "values":
            self._solutions.append(Solution(message["values"], message["text"], message["time"], self._decoder))
            return self._solutions[-1]
        if kind == "compiled":
            # A second compile withdraws all that came before.
            for withdrawn in (self._solutions, self._objectives, self._bounds):
                withdrawn.clear()
        elif kind == "solution" and message["objective"] is not None:
            self._objectives.append((message["time"], message["objective"]))
        elif kind == "bound":
            self._bounds.append((message["time"], message["value"]))
        elif kind == "warning":
            self.warnings.append(message["message"])
        elif kind == "minizinc" and message["message"].get("type") == "warning":
            self.warnings.append(str(self._placed(message["message"])))
        elif kind == "minizinc" and message["message"].get("type") == "error":
            self._errors.append(message["message"])
        return None

    def answer(self, exit_code: int) -> Any:
        """That of a call that solves nothing."""
        if "answer" not in self._last:
            raise self._failure(exit_code)
        return self._last["answer"]["answer"]

    def result(self, exit_code: int, was_stopped: bool) -> Result:
        end = self._last.get("finished")
        if end is None and was_stopped and exit_code < 0:
            return Result(Status.UNKNOWN, "interrupted")
        if end is None or end["outcome"] == "error" or "failure" in self._last:
            raise self._failure(exit_code)
        status, account = Status(end["outcome"]), self._last["account"]["account"]
        solutions = () if status in (Status.UNKNOWN, Status.UNSATISFIABLE) else tuple(self._solutions)
        conflict, varied = self._last.get("conflict"), account["alternatives"]
        return Result(
            status=status,
            stop=account["stop"],
            solution=solutions[-1] if solutions else None,
            objective=end["objective"],
            bound=end["bound"],
            seconds=end["time"],
            solver=end["solver"],
            message=end["message"],
            checks=read(Checks, self._last["checks"]["checks"]) if "checks" in self._last else Checks(),
            warnings=tuple(self.warnings),
            progress=Progress(tuple(self._objectives), tuple(self._bounds)),
            conflict=read(Conflict, {**conflict["conflict"], "text": conflict["text"]}) if conflict else None,
            relaxed=account["relaxed"] and read(Relaxation, account["relaxed"]),
            changes=account["changes"] and read(Changes, account["changes"]),
            alternatives=varied and read(Alternatives, {**varied, "solutions": solutions[-varied["count"] :]}),
            goals=tuple(read(Goal, goal) for goal in account["goals"]),
            findings="\n".join(([conflict["text"]] if conflict else []) + self._last["account"]["findings"]),
        )

    def _failure(self, exit_code: int) -> SunlitError:
        failure, end = self._last.get("failure", {}), self._last.get("finished", {})
        said = failure.get("message") or end.get("message") or ""
        if failure.get("kind") == "setup":
            return SetupError(
                f"{said}\nIn Python, `sunlit.setup()` installs MiniZinc and the solvers (330 MB, no root)."
            )
        if failure.get("kind") in ("data", "option"):
            return DataError(said) if failure["kind"] == "data" else OptionError(said)
        if place := _PLACE.search(said):
            return self._at(said, place[1], int(place[2]), int(place[3]) if place[3] else None)
        if self._errors:
            return self._placed(self._errors[0])
        complaint = self._complaint.strip().removeprefix("error: ")
        return SunlitError(said or complaint or f"the `sunlit` program ended with code {exit_code}")

    def _placed(self, report: Message) -> SunlitError:
        """MiniZinc's report at its innermost place in the file where the evaluation began, which is the user's."""
        places = [frame["location"] for frame in (*report.get("stack", ()), report) if "location" in frame]
        places = [place for place in places if place["filename"]]
        own = [place for place in places if place["filename"] == _DATA_FILE] or [
            place for place in places if place["filename"] == places[0]["filename"]
        ]
        said = (report.get("message") or report.get("what", "")).strip()
        return (
            self._at(said, own[-1]["filename"], own[-1]["firstLine"], own[-1]["firstColumn"])
            if own
            else ModelError(said)
        )

    def _at(self, said: str, file: str, line: int, column: int | None) -> SunlitError:
        if file == _DATA_FILE and 0 < line <= len(self._data_names):
            return DataError(f"{self._data_names[line - 1]}: {said}")
        return ModelError(said, file, line, column)

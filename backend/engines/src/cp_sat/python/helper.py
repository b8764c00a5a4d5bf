"""Runs CP-SAT for Sunlit, which does all the translating.

A request is three lines on standard input: `solve PARAMETERS` or `listen PARAMETERS`, the
indices of the variables to report, and the model, with parameters and model in protobuf's text
format. The replies are `ready`, `solution VALUE...`, `bound FLOAT`, `core LITERAL...` and
`statistic NAME VALUE`, then one of `status NAME`, `invalid REASON` (the model) or `error REASON`.

The line `stop` ends a search early. One that listens may reply `hears bounds` or `hears solutions`,
and from then on takes `beat OBJECTIVE`. It takes one `adopt HINT` for each `hears solutions`.

The arguments are the names and sources of the modules beside this one.
"""

from __future__ import annotations

import functools
import os
import queue
import sys
import threading
import time
import traceback
import types
import weakref
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from feed import Feed

# Translating the solutions of others gets about this share of the search's cores.
ADOPTING_SHARE = 1 / 8

# The replies get a descriptor of their own, so that CP-SAT's log cannot mix with them.
REPLIES = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)


def reply(keyword: str, text: str = "") -> None:
    """Writes one whole line, from whichever of CP-SAT's threads."""
    REPLIES.write(f"{keyword} {text}".replace("\n", " ").encode() + b"\n")
    REPLIES.flush()


try:
    # `cp_model` would bring in pandas, which takes longer than many a search.
    from ortools.sat.python import cp_model_helper as sat
except ImportError as error:
    reply("error", f"cannot import ortools ({error}): run `sunlit setup`")
    sys.exit(1)


class Solutions(sat.SolutionCallback):
    """Reports each solution as it is found."""

    def __init__(self, reported: list[int]) -> None:
        super().__init__()
        self.reported = reported

    def OnSolutionCallback(self) -> None:
        values = map(self.SolutionIntegerValue, self.reported)
        reply("solution", " ".join(map(str, values)))


@functools.cache
def load_modules() -> None:
    """Makes the modules in the arguments importable."""
    for name, source in zip(sys.argv[1::2], sys.argv[2::2]):
        module = types.ModuleType(name)
        exec(compile(source, name, "exec"), module.__dict__)
        sys.modules[name] = module


class Search:
    """One request, which the thread that reads standard input may steer."""

    def __init__(self, model: sat.CpModelProto, parameters: sat.SatParameters) -> None:
        self.model, self.parameters, self.solver = model, parameters, sat.SolveWrapper()
        self.solver.set_parameters(parameters)
        self.feed: Feed | None = None
        self.is_presolved, self.adopted = False, 0
        self.ending, self.is_over = threading.Lock(), False

    def listen(self) -> None:
        """Opens a way in for the solutions of others, if this build of CP-SAT has one that we know."""
        try:
            load_modules()
            from feed import Feed
        except ImportError:
            # Python can be built without `ctypes`.
            return
        self.feed = Feed.open(self.solver, self.model, self.parameters)

    def on_bound(self, bound: float) -> None:
        if not self.is_presolved and self.feed and self.feed.calibrate(bound):
            reply("hears", "solutions" if self.feed.takes_solutions() else "bounds")
        self.is_presolved = True
        reply("bound", repr(bound))

    def steer(self, keyword: str, text: str) -> None:
        """Obeys a line that is not a request."""
        if keyword == "stop":
            self.solver.stop_search()
        elif keyword == "beat" and self.feed:
            self.feed.beat(int(text))
        elif keyword == "adopt" and self.feed:
            threading.Thread(target=self.adopt, args=(self.feed, text), daemon=True).start()

    def adopt(self, feed: Feed, hint: str) -> None:
        self.adopted += feed.adopt(hint)
        cores = ADOPTING_SHARE * self.parameters.num_workers
        time.sleep(time.thread_time() * max(1 / max(cores, ADOPTING_SHARE) - 1, 0))
        with self.ending:
            if not self.is_over:
                reply("statistic", f"adoptedSolutions {self.adopted}")
                reply("hears", "solutions")

    def run(self, reported: list[int]) -> sat.CpSolverResponse:
        """Searches to the end, reporting solutions and bounds."""
        solutions = Solutions(reported)
        self.solver.add_solution_callback(solutions)
        # The solver would keep this object, and so itself, for ever.
        weak = weakref.proxy(self)
        self.solver.add_best_bound_callback(lambda bound: weak.on_bound(bound))
        search: Callable[[sat.CpModelProto], sat.CpSolverResponse] = self.solver.solve
        reply("ready")
        response = search(self.model)
        with self.ending:
            self.is_over = True
        return response


class Server:
    """Answers requests on the main thread, while another reads."""

    def __init__(self) -> None:
        self.lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        self.search: Search | None = None

    def read(self) -> None:
        while line := sys.stdin.readline():
            keyword, _, text = line.strip().partition(" ")
            if keyword in ("solve", "listen"):
                self.lines.put(line)
                self.lines.put(sys.stdin.readline())
                self.lines.put(sys.stdin.readline())
            else:
                self.steer(keyword, text)
        os._exit(0)

    def steer(self, keyword: str, text: str) -> None:
        if search := self.search:
            search.steer(keyword, text)

    def answer(self) -> None:
        """Waits for a request, and answers it."""
        keyword, _, parameter_text = self.lines.get().strip().partition(" ")
        reported = [int(word) for word in self.lines.get().split()]
        model, parameters = sat.CpModelProto(), sat.SatParameters()
        if not model.parse_text_format(self.lines.get()):
            reply("error", "CP-SAT cannot read the model: is ortools older than 9.15?")
            return
        if not parameters.parse_text_format(parameter_text):
            reply("error", f"CP-SAT does not accept the parameters `{parameter_text}`")
            return
        self.search = Search(model, parameters)
        if keyword == "listen":
            self.search.listen()
        response = self.search.run(reported)
        self.search = None
        conclude(response)


def conclude(response: sat.CpSolverResponse) -> None:
    """Writes the last replies to a request."""
    if response.status.name == "MODEL_INVALID":
        reply("invalid", response.solution_info[:300])
        return
    if core := list(response.sufficient_assumptions_for_infeasibility):
        reply("core", " ".join(map(str, core)))
    reply("statistic", f"nodes {response.num_branches}")
    reply("statistic", f"failures {response.num_conflicts}")
    reply("statistic", f"restarts {response.num_restarts}")
    propagations = response.num_binary_propagations + response.num_integer_propagations
    reply("statistic", f"propagations {propagations}")
    reply("statistic", f"cpuTime {time.process_time():.4f}")
    reply("status", response.status.name)


def crash(_: object = None) -> None:
    """Ends the process over the exception at hand, whichever thread has it."""
    traceback.print_exc()
    os._exit(1)


threading.excepthook = crash
server = Server()
threading.Thread(target=server.read, daemon=True).start()
try:
    while True:
        server.answer()
except Exception:
    crash()

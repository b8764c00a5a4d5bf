"""Reaches into a running CP-SAT through C++ functions that its library exports but does not publish.

All offsets hold for one build: ortools 9.15.6755 for x86-64 Linux, whose wheels have the same machine code
for every Python. They were read from the disassembly of `SolveCpModel` and `SharedResponseManager`.
"""

from __future__ import annotations

import ctypes
import functools
import hashlib
import threading
import weakref
from collections.abc import Callable, Sequence
from ctypes import c_bool, c_char_p, c_int, c_int64, c_size_t, c_void_p
from typing import Any

from ortools.sat.python import cp_model_helper as sat

SAT = "_ZN19operations_research3sat"
MANAGER = SAT + "21SharedResponseManager"
MUTEX = "_ZN4absl12lts_202508145Mutex"
SPAN = "N4absl12lts_202508144SpanIKlEE"

# The code of `SolveCpModel` is full of distances to the rest of the library, so it tells builds apart.
SOLVE = SAT + "12SolveCpModelERKNS0_12CpModelProtoEPNS0_5ModelE"
SOLVE_SIZE = 0x3D1F
SOLVE_DIGEST = "c03ea13c683fadc41b8ada1ccfbb5fe5ba695ed87123a163123dd0a8fccd23ad"
# `std::_Sp_counted_base::_M_release`, which is not exported.
RELEASE_FROM_SOLVE = 0x6D7E50 - 0xDF2C30

OBJECTIVE_IN_MANAGER = 0x20
MUTEX_IN_MANAGER = 0x28
POSTSOLVERS_IN_MANAGER = 0x310
OBJECTIVE_IN_MODEL = 0x80
# The postsolving closure refers to a slot of `SolveCpModel`'s stack frame. A slot near it holds the presolved model.
SLOT_IN_CLOSURE = 0x18
MODEL_FROM_SLOT = -0x48

# A `std::function` is two words of state, what copies or drops them, and what calls it. Ours have no state.
MANAGE_NOTHING = ctypes.CFUNCTYPE(c_bool, c_void_p, c_void_p, c_int)(lambda *_: False)
Invoke = ctypes.CFUNCTYPE(None, c_void_p, c_void_p)


class Library:
    """The private functions. A span is passed as its pointer and length, a string view as its length and pointer."""

    def __init__(self, library: ctypes.CDLL, solve: int) -> None:
        def function(name: str, result: type[Any] | None, *arguments: type[Any]) -> Callable[..., Any]:
            return ctypes.CFUNCTYPE(result, *arguments)((name, library))

        this, span = c_void_p, (c_void_p, c_size_t)
        self.manager_of = function(SAT + "5Model11GetOrCreateINS0_21SharedResponseManagerEEEPT_v", c_void_p, this)
        self.at_end = function(
            MANAGER + "29AddFinalResponsePostprocessorESt8functionIFvPNS0_16CpSolverResponseEEE", None, this, c_void_p
        )
        self.update_bounds = function(
            MANAGER + "26UpdateInnerObjectiveBoundsERKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE"
            "NS_11StrongInt64INS0_25IntegerValue_integer_tag_EEESC_",
            *(None, this, c_void_p, c_int64, c_int64),
        )
        self.new_solution = function(
            MANAGER + f"11NewSolutionE{SPAN}St17basic_string_viewIcSt11char_traitsIcEEPNS0_5ModelEi",
            *(None, c_void_p, this, *span, c_size_t, c_char_p, c_void_p, c_int),
        )
        self.release = ctypes.CFUNCTYPE(None, this)(solve + RELEASE_FROM_SOLVE)
        self.synchronize = function(MANAGER + "11SynchronizeEv", None, this)
        self.is_solved = function(
            "_ZNK19operations_research3sat21SharedResponseManager15ProblemIsSolvedEv", c_bool, this
        )
        self.is_feasible = function(
            SAT + f"18SolutionIsFeasibleERKNS0_12CpModelProtoE{SPAN}PS2_PKSt6vectorIiSaIiEE",
            *(c_bool, c_void_p, *span, c_void_p, c_void_p),
        )
        self.copy_model = function(SAT + "12CpModelProto8CopyFromERKS1_", None, this, c_void_p)
        self.copy_objective = function(SAT + "16CpObjectiveProto8CopyFromERKS1_", None, this, c_void_p)
        self.lock = function(MUTEX + "4lockEv", None, this)
        self.unlock = function(MUTEX + "6unlockEv", None, this)


@functools.cache
def known_library() -> Library | None:
    """The loaded library, if it is the build that this module was written for."""
    library = ctypes.CDLL(sat.__file__)
    solve = ctypes.cast(getattr(library, SOLVE, 0), c_void_p).value
    if solve and hashlib.sha256(ctypes.string_at(solve, SOLVE_SIZE)).hexdigest() == SOLVE_DIGEST:
        return Library(library, solve)
    return None


def pointer_at(address: int) -> int:
    """The pointer that is stored at an address."""
    return c_size_t.from_address(address).value


def native(wrapper: object) -> int:
    """The C++ object behind one of pybind11's, which points to it right after Python's header."""
    return pointer_at(id(wrapper) + object.__basicsize__)


class Tap:
    """The state that the threads of one search share. It is made before the search, and must outlive it.

    CP-SAT frees the presolved model as it returns. So the end waits for `guard`, and later calls do nothing.
    """

    def __init__(self, library: Library, solver: sat.SolveWrapper, keep: sat.CpModelProto | None = None) -> None:
        """At the end, the presolved model is copied to `keep`."""
        self.library, self.solver, self.keep = library, solver, keep
        self.guard, self.is_open = threading.Lock(), True
        # A `SolveWrapper` begins with its `Model`.
        self.manager: int = library.manager_of(native(solver))
        weak = weakref.proxy(self)
        self.closing = Invoke(lambda *_: weak._close())
        halves = (ctypes.cast(half, c_void_p) for half in (MANAGE_NOTHING, self.closing))
        library.at_end(self.manager, (c_void_p * 4)(0, 0, *halves))

    def _close(self) -> None:
        # CP-SAT calls this holding its mutex, for which the holder of `guard` may be waiting.
        self.library.unlock(self.manager + MUTEX_IN_MANAGER)
        try:
            with self.guard:
                model, self.is_open = self._presolved(), False
                if model and self.keep is not None:
                    self.library.copy_model(native(self.keep), model)
        finally:
            self.library.lock(self.manager + MUTEX_IN_MANAGER)

    def objective(self) -> sat.CpObjectiveProto:
        """The presolved objective. Only for CP-SAT's bound callback, during which that exists."""
        copy = sat.CpObjectiveProto()
        self.library.copy_objective(native(copy), pointer_at(self.manager + OBJECTIVE_IN_MANAGER))
        return copy

    def _presolved(self) -> int:
        """The address of the presolved model, or 0."""
        first, end = (pointer_at(self.manager + POSTSOLVERS_IN_MANAGER + offset) for offset in (0, 8))
        if not self.is_open or first == end:
            return 0
        return pointer_at(pointer_at(pointer_at(first) + SLOT_IN_CLOSURE) + MODEL_FROM_SLOT)

    def cap(self, most: int) -> None:
        """Rules out presolved objectives above `most`, and ends the search if that leaves none."""
        # An empty `std::string` points to its own buffer.
        source = (c_size_t * 4)()
        source[0] = ctypes.addressof(source) + 16
        with self.guard:
            if self.is_open:
                self.library.update_bounds(self.manager, source, -(2**63) + 1, min(max(most, -(2**63) + 2), 2**63 - 2))
                if self.library.is_solved(self.manager):
                    self.solver.stop_search()

    def add(self, values: Sequence[int]) -> bool:
        """Adds a solution of the presolved model to the pool, if it is one: CP-SAT itself would not check."""
        array, result, source = (c_int64 * len(values))(*values), (c_size_t * 2)(), b"sunlit"
        with self.guard:
            model = self._presolved()
            if not model or pointer_at(model + OBJECTIVE_IN_MODEL) != pointer_at(self.manager + OBJECTIVE_IN_MANAGER):
                return False
            if not self.library.is_feasible(model, array, len(array), None, None):
                return False
            self.library.new_solution(result, self.manager, array, len(array), len(source), source, None, -1)
            # The result is a `std::shared_ptr`, which would keep the solution for ever.
            if counts := result[1]:
                self.library.release(counts)
            self.library.synchronize(self.manager)
            return True

"""A run that is going."""

from __future__ import annotations

import inspect
import warnings
import weakref
from collections.abc import AsyncIterator, Generator, Iterable, Iterator
from typing import Any

from ._errors import SunlitWarning
from ._process import Process
from ._result import Result
from ._values import Solution


class Run:
    """Gives its solutions to `for` or `async for`, and its result to `result()` or `await`.

    It ends with its best result on `stop()`, on Ctrl-C, when it is cancelled, and when its loop or `with` is left.
    """

    def __init__(self, process: Process) -> None:
        self._process = process
        self._result: Result | None = None
        weakref.finalize(self, process.stop)

    def stop(self) -> None:
        """Asks the run to end, and does not wait. Any thread may call this."""
        self._process.stop()

    def result(self) -> Result:
        """Waits for the end. Solutions that come meanwhile are not kept for a loop."""
        if self._result is None:
            process = self._process
            process.drop_solutions()
            process.wait(process.has_ended)
            self._result = process.transcript.result(process.exit_code(), process.was_stopped)
            # The status says as much.
            warn(each for each in self._result.warnings if "model inconsistency detected" not in each)
        return self._result

    def __await__(self) -> Generator[Any, None, Result]:
        self._process.drop_solutions()
        yield from self._process.wait_async(self._process.has_ended).__await__()
        return self.result()

    def __iter__(self) -> Iterator[Solution]:
        with self:
            while True:
                self._process.wait(self._process.has_news)
                if (solution := self._process.take()) is None:
                    break
                yield solution
        self.result()

    async def __aiter__(self) -> AsyncIterator[Solution]:
        async with self:
            while True:
                await self._process.wait_async(self._process.has_news)
                if (solution := self._process.take()) is None:
                    break
                yield solution
        self.result()

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.close()

    async def __aenter__(self) -> Run:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._process.close_async()


def warn(messages: Iterable[str]) -> None:
    """Warns at the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, SunlitWarning, stacklevel=level)

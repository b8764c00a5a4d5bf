"""The `sunlit` process of one call, and the thread that reads it."""

from __future__ import annotations

import contextlib
import subprocess
import threading
from collections import deque
from collections.abc import Callable

from ._request import Request
from ._transcript import Transcript
from ._values import Solution

# With this many solutions untaken, the solvers are made to wait.
_MOST_WAITING = 1000


class Process:
    """If Python dies, the program sees its output close and ends too."""

    def __init__(self, request: Request, keeps_solutions: bool) -> None:
        self.transcript = Transcript(request)
        self.was_stopped = False
        self._keeps_solutions = keeps_solutions
        self._waiting: deque[Solution] = deque()
        self._has_ended = False
        self._fault: Exception | None = None
        self._changed = threading.Condition()
        self._wakers: list[Callable[[], object]] = []
        # In a session of its own, so that Ctrl-C reaches Python alone.
        pipe = subprocess.PIPE
        self._child = subprocess.Popen(
            request.command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, start_new_session=True
        )
        threading.Thread(target=self._read, args=(request.input,), name="sunlit", daemon=True).start()

    def has_ended(self) -> bool:
        return self._has_ended

    def has_news(self) -> bool:
        return self._has_ended or bool(self._waiting)

    def exit_code(self) -> int:
        if self._fault:
            raise self._fault
        return self._child.returncode

    def take(self) -> Solution | None:
        with self._changed:
            self._changed.notify_all()
            return self._waiting.popleft() if self._waiting else None

    def drop_solutions(self) -> None:
        """Nobody will take those that are yet to come."""
        with self._changed:
            self._keeps_solutions = False
            self._changed.notify_all()

    def stop(self) -> None:
        """Asks for the best result now."""
        with self._changed:
            self.was_stopped = True
            self._child.terminate()
            self._changed.notify_all()

    def close(self) -> None:
        self.drop_solutions()
        self.stop()
        self.wait(self.has_ended)

    def wait(self, is_ready: Callable[[], bool]) -> None:
        """Ctrl-C stops the run and goes on waiting. If it is stopping already, Ctrl-C kills it."""
        while True:
            try:
                with self._changed:
                    self._changed.wait_for(is_ready)
                return
            except KeyboardInterrupt:
                if self.was_stopped:
                    self._child.kill()
                    raise
                self.stop()
            except BaseException:
                self.stop()
                raise

    async def wait_async(self, is_ready: Callable[[], bool]) -> None:
        """Cancelling stops the run, and takes effect once that has ended."""
        try:
            await self._until(is_ready)
        except BaseException:
            await self.close_async()
            raise

    async def close_async(self) -> None:
        self.drop_solutions()
        self.stop()
        await self._until(self.has_ended)

    async def _until(self, is_ready: Callable[[], bool]) -> None:
        import asyncio

        loop, woken = asyncio.get_running_loop(), asyncio.Event()
        # Other tasks get their turn even if solutions never run out.
        await asyncio.sleep(0)
        while True:
            with self._changed:
                if is_ready():
                    return
                woken.clear()
                self._wakers.append(lambda: loop.call_soon_threadsafe(woken.set))
            await woken.wait()

    def _read(self, call: bytes) -> None:
        assert self._child.stdin and self._child.stdout
        try:
            # It may have been stopped already.
            with contextlib.suppress(BrokenPipeError), self._child.stdin:
                self._child.stdin.write(call)
            for line in self._child.stdout:
                if (solution := self.transcript.take(line)) is not None:
                    self._offer(solution)
        except Exception as fault:
            self._fault = fault
        self._child.stdout.close()
        self._child.wait()
        with self._changed:
            self._has_ended = True
            self._wake()

    def _offer(self, solution: Solution) -> None:
        with self._changed:
            self._changed.wait_for(
                lambda: len(self._waiting) < _MOST_WAITING or self.was_stopped or not self._keeps_solutions
            )
            if self._keeps_solutions:
                self._waiting.append(solution)
                self._wake()

    def _wake(self) -> None:
        self._changed.notify_all()
        while self._wakers:
            # Its loop may have closed.
            with contextlib.suppress(RuntimeError):
                self._wakers.pop()()

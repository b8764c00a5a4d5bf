"""What can go wrong."""

from __future__ import annotations


class SunlitError(Exception):
    """The base of Sunlit's exceptions. By itself it means that the run failed, as when every solver crashed."""


class ModelError(SunlitError):
    """A mistake in a model or a data file. `file`, `line` and `column` are None where MiniZinc names no place."""

    def __init__(
        self, message: str, file: str | None = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(message, file, line, column)
        self.message, self.file, self.line, self.column = message, file, line, column

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return f"{place}: {self.message}" if place else self.message


class DataError(SunlitError, ValueError):
    """A Python value that does not fit the model. The message begins with its name and subscripts."""


class OptionError(SunlitError, ValueError):
    """An option that is unknown, is out of range, or contradicts another."""


class SetupError(SunlitError):
    """MiniZinc or the solvers are not installed. `sunlit.setup()` installs them."""


class NoSolutionError(SunlitError, LookupError):
    """A value was asked of a result that has no solution."""


class SunlitWarning(UserWarning):
    """Something went wrong without ending the run, or MiniZinc has a warning."""


# Tracebacks then name them as users import them.
for _kind in (SunlitError, SunlitWarning, *SunlitError.__subclasses__()):
    _kind.__module__ = __package__

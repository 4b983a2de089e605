"""What can go wrong."""

from __future__ import annotations


class Error(Exception):
    """The base of this package's exceptions."""

    def __str__(self) -> str:
        return str(self.args[0])


class _Remark(Exception):
    """Something about a text, at a place in it."""

    origin: str
    """The name of the file, or `<formula>`."""
    line: int | None
    """Counted from 1, if it has a place."""
    column: int | None
    cause: str

    def __init__(
        self, message: str, origin: str = "", position: tuple[int, int] | None = None, cause: str = ""
    ) -> None:
        super().__init__(message, origin, position, cause)
        self.origin = origin
        self.line, self.column = position or (None, None)
        self.cause = cause

    def __str__(self) -> str:
        return str(self.args[0])


class InputError(_Remark, Error, ValueError):
    """A specification or a circuit that cannot be used. It has an `origin`, a `line`, a `column` and a `cause`."""


class SpecificationWarning(_Remark, UserWarning):
    """A text that may have been read otherwise than it was meant. It has the attributes of an `InputError`."""


class SignalError(Error, ValueError):
    """A step was given a signal that the circuit does not read, or no value of its type for one that it does."""

    def __init__(self, message: str, signal: str) -> None:
        super().__init__(message, signal)
        self.signal = signal


class LimitError(Error):
    """A limit stopped work that has no other way to say so. `limit` is `"time"` or `"memory"`."""

    def __init__(self, message: str, limit: str) -> None:
        super().__init__(message, limit)
        self.limit = limit


class TooLargeError(Error):
    """A machine has too many states or edges to list them."""


class UnrealizableError(Error):
    """A specification has no shield, since it has no controller."""


class UnsupportedError(Error, ValueError):
    """What was asked for cannot be done for this specification, or in this format."""


class GuideError(Error):
    """A guide has raised an exception, or given NaN or no number. The message says which, and where."""


class InternalError(Error):
    """A bug of ours, such as a circuit that fails its check."""

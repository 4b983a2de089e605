"""Copying and pickling what never changes."""

from __future__ import annotations

from typing import Any, TypeVar

_Self = TypeVar("_Self")


class Immutable:
    """Wraps a native object. A pickle holds its texts, and needs none of the files that they came from."""

    _native: Any
    _NATIVE_CLASS: Any

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": self._native.store()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _native=self._NATIVE_CLASS.restore(state["_native"]))

    def __copy__(self: _Self) -> _Self:
        return self

    def __deepcopy__(self: _Self, memo: object) -> _Self:
        return self

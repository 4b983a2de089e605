"""What controllers, shields and monitors share: writing them as code or as circuits."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Literal, overload

from . import _native

TextFormat = Literal["hoa", "aag", "verilog", "dot", "c", "h", "python"]


class Exportable:
    """Something that comes in the formats of `otf-synth -o`."""

    _native: _native.Controller | _native.Shield | _native.Monitor
    _DEFAULT_FORMAT = "python"

    @overload
    def export(self, format: Literal["aig"], *, name: str | None = None) -> bytes: ...

    @overload
    def export(self, format: TextFormat | None = None, *, name: str | None = None) -> str: ...

    def export(self, format: str | None = None, *, name: str | None = None) -> str | bytes:
        """Its text in a format of `otf-synth -o`. `name` is the Verilog module's, or the prefix in C.

        By default a controller comes as HOA, and a shield or a monitor as Python. HOA and DOT are for controllers.
        They list every state, and raise `TooLargeError` if there are too many.
        """
        contents, is_text = self._native.export((format or self._DEFAULT_FORMAT, None), name)
        return contents.decode() if is_text else contents

    def save(self, path: str | os.PathLike[str], format: TextFormat | Literal["aig"] | None = None) -> None:
        """Write it to a file as `otf-synth -O` does, by default in the format that the ending names.

        A regular file is replaced as a whole or not at all, and a device or a pipe is added to. Raises `OSError`.
        """
        contents, _ = self._native.export((format, Path(path)), None)
        # The path may be one of these, and what has been printed comes first.
        for stream in (sys.stdout, sys.stderr):
            if stream is not None and not stream.closed:
                stream.flush()
        # Only its absolute form tells a file `-` from standard output.
        _native.save(Path(path).absolute(), contents)

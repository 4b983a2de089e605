"""Controllers and counter-strategies."""

from __future__ import annotations

from . import _native, display
from .code import Exportable
from .errors import TooLargeError
from .immutable import Immutable
from .simulation import Simulation

# A circuit with more latches is not listed for a notebook.
_MOST_SHOWN_LATCHES = 8


class Controller(Exportable, Immutable):
    """A circuit that wins for one side. A counter-strategy reads the outputs, and drives the inputs."""

    _NATIVE_CLASS = _native.Controller
    _DEFAULT_FORMAT = "hoa"

    def __init__(self, native: _native.Controller) -> None:
        self._native: _native.Controller = native

    @property
    def reads(self) -> tuple[str, ...]:
        """The variables that a step takes."""
        return tuple(self._native.reads())

    @property
    def drives(self) -> tuple[str, ...]:
        """The variables that a step gives. On finite traces a controller's last is `__seqdone__`."""
        return tuple(self._native.drives())

    @property
    def latches(self) -> int:
        """The number of latches."""
        return self._native.latches()

    @property
    def gates(self) -> int:
        """The number of AND gates."""
        return self._native.gates()

    @property
    def is_counter_strategy(self) -> bool:
        """Whether this is the environment's strategy."""
        return self._native.is_counter_strategy()

    def simulate(self) -> Simulation:
        """Start a run."""
        return Simulation(self._native)

    def __repr__(self) -> str:
        kind = "Counter-strategy" if self.is_counter_strategy else "Controller"
        return f"<{kind} with {self.latches} latches and {self.gates} gates>"

    def _edges(self) -> list[list[str]] | None:
        if self._native.is_boolean():
            return display.edges_of(self.export("hoa"), self.reads, self.drives, self.is_counter_strategy)
        return display.edges_of_picture(self.export("dot"))

    def _repr_html_(self) -> str:
        if self.latches <= _MOST_SHOWN_LATCHES:
            try:
                edges = self._edges()
            except TooLargeError:
                edges = None
            if edges is not None:
                return display.picture(self.export("dot")) or display.table(display.EDGE_HEADINGS, edges)
        facts = [", ".join(self.reads), ", ".join(self.drives), self.latches, self.gates]
        return display.table(["reads", "drives", "latches", "gates"], [facts])

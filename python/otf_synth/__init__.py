"""Reactive synthesis from LTL and TLSF.

>>> import otf_synth
>>> result = otf_synth.synthesise("G(a <-> X x)", inputs=["a"], outputs=["x"])
>>> result.realizable
True
>>> run = result.controller.simulate()
>>> first = run.step({"a": True})
>>> run.step({"a": False})
{'x': True}

Nothing here prints or exits. Long work releases the GIL, and Ctrl-C ends it.
"""

from ._native import VERSION as _VERSION
from .controller import Controller
from .errors import (
    Error,
    GuideError,
    InputError,
    InternalError,
    LimitError,
    SignalError,
    SpecificationWarning,
    TooLargeError,
    UnrealizableError,
    UnsupportedError,
)
from .findings import Blocking, Breach, Clause, Explanation, Run, Suggestion, Verification
from .guides import MonitorLabel, Successor
from .operations import Result, convert, explain, synthesise, synthesize, verify
from .research import Comparison, Fragment, compare, explore
from .runtime import Flag, Monitor, Shield, monitor, shield
from .simulation import Simulation
from .specification import Specification, Type
from .traces import Judgement, RequirementStatus, Untriggered, check

__version__: str = _VERSION

__all__ = [
    "Blocking",
    "Breach",
    "Clause",
    "Comparison",
    "Controller",
    "Error",
    "Explanation",
    "Flag",
    "Fragment",
    "GuideError",
    "InputError",
    "InternalError",
    "Judgement",
    "LimitError",
    "Monitor",
    "MonitorLabel",
    "RequirementStatus",
    "Result",
    "Run",
    "Shield",
    "SignalError",
    "Simulation",
    "Specification",
    "SpecificationWarning",
    "Successor",
    "Suggestion",
    "TooLargeError",
    "Type",
    "UnrealizableError",
    "UnsupportedError",
    "Untriggered",
    "Verification",
    "check",
    "compare",
    "convert",
    "explain",
    "explore",
    "monitor",
    "shield",
    "synthesise",
    "synthesize",
    "verify",
]

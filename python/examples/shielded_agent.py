"""A random agent fills a reservoir, in a Gymnasium environment whose action mask comes from a shield.

It needs `pip install gymnasium`. Without the mask the agent breaks the rules, and with it it breaks none.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any, SupportsFloat

import gymnasium
import numpy

import otf_synth

SPEC = otf_synth.Specification(Path(__file__).parents[2] / "specs/reservoir.ltl")
INFLOWS = {"OFF": 0, "SLOW": 1, "FAST": 4}
ACTIONS = list(INFLOWS)
FULL = 30
STEPS = 5000

Step = tuple[int, SupportsFloat, bool, bool, dict[str, Any]]


class Reservoir(gymnasium.Env[Any, Any]):
    """The observation is the level, and the action is the pump's speed. Pumping costs."""

    def __init__(self) -> None:
        self.observation_space = gymnasium.spaces.Discrete(FULL + 1)
        self.action_space = gymnasium.spaces.Discrete(len(ACTIONS))
        self.level = FULL // 2

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[int, dict[str, Any]]:
        super().reset(seed=seed)
        self.level = FULL // 2
        return self.level, {}

    def step(self, action: int) -> Step:
        inflow = INFLOWS[ACTIONS[action]]
        drawn = int(self.np_random.integers(3))
        self.level = max(0, min(FULL, self.level + inflow - drawn))
        return self.level, -inflow, False, False, {}


class Shielded(gymnasium.Wrapper[int, int, int, int]):
    """It puts the allowed actions into `info["action_mask"]`, and corrects an agent that ignores them."""

    def __init__(self, env: gymnasium.Env[Any, Any]) -> None:
        super().__init__(env)
        self.shield = otf_synth.shield(SPEC)
        self.inputs: dict[str, int] = {}

    def observe(self, level: int, info: dict[str, Any]) -> dict[str, Any]:
        self.inputs = {"level": level}
        mask = [self.shield.allows(self.inputs, {"pump": action}) for action in ACTIONS]
        return info | {"action_mask": numpy.array(mask, dtype=numpy.int8)}

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[int, dict[str, Any]]:
        level, info = self.env.reset(seed=seed, options=options)
        self.shield.reset()
        return level, self.observe(level, info)

    def step(self, action: int) -> Step:
        taken = self.shield.step(self.inputs, {"pump": ACTIONS[action]})
        if self.shield.assumption_broken:
            raise RuntimeError("the environment does not behave as the specification assumes")
        level, reward, terminated, truncated, info = self.env.step(ACTIONS.index(taken["pump"]))
        return level, reward, terminated, truncated, self.observe(level, info)


def random_run(env: gymnasium.Env[Any, Any]) -> list[dict[str, object]]:
    env.action_space.seed(1)
    level, info = env.reset(seed=1)
    rows: list[dict[str, object]] = []
    for _ in range(STEPS):
        action = env.action_space.sample(mask=info.get("action_mask"))
        rows.append({"level": level, "pump": ACTIONS[action]})
        level, _, _, _, info = env.step(action)
    return rows


if __name__ == "__main__":
    free = otf_synth.check(SPEC, random_run(Reservoir()))
    shielded = otf_synth.check(SPEC, random_run(Shielded(Reservoir())))
    print("Without the shield it breaks:", [breach.clause.name for breach in free.broken])
    print("With it:", shielded)
    assert shielded.passed and not free.passed

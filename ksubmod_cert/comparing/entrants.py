"""From what the user passes (a name, class, factory or instance) to a fresh learner for a run."""

import copy
import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ksubmod_cert.comparing.arena import Arena
from ksubmod_cert.comparing.built_in import BUILT_IN, Unguarded
from ksubmod_cert.errors import InputError
from ksubmod_cert.online import Heuristic

LIMITS = ("budget", "label_budgets", "costs", "capacity")


@dataclass(frozen=True)
class Entrant:
    name: str
    given: Any
    built_in: bool = False

    @property
    def ready(self) -> bool:
        """Whether it is an instance, which cannot be told the seed."""
        return not inspect.isclass(self.given) and _learns(self.given)

    def fresh(self, arena: Arena, seed: int) -> Any:
        learner = copied(self.given) if self.ready else built(self.given, arena, seed)
        if not _learns(learner):
            raise InputError(f"a learner needs play() and update(f); got {type(learner).__name__}")
        return learner if _plays(learner) else Unguarded(learner)


def usual_names(arena: Arena) -> list[str]:
    return ["shadow" if arena.rules else "paper", "default", "leader", "random"]


def as_entrants(learners: Any, arena: Arena) -> list[Entrant]:
    if learners is None:
        learners = usual_names(arena)
    if isinstance(learners, Mapping):
        pairs = [(str(name), given) for name, given in learners.items()]
    else:
        listed = learners if isinstance(learners, list | tuple) else [learners]
        pairs = [(_name_of(given), given) for given in listed]
    names = [name for name, _ in pairs]
    if not names:
        raise InputError("there is no learner to compare")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two learners are called {repeated[0]!r}; give each its own name")
    return [_entrant(name, name if given is ... else given, arena) for name, given in pairs]


def _entrant(name: str, given: Any, arena: Arena) -> Entrant:
    if not isinstance(given, str):
        if not (callable(given) or _learns(given)):
            raise InputError(f"learner {name!r} needs play() and update(f); got {given!r:.60}")
        return Entrant(name, given)
    if given not in BUILT_IN:
        raise InputError(f"the built-in learners are {', '.join(BUILT_IN)}; got {given!r}")
    if given == "paper" and arena.rules:
        raise InputError(
            "the paper's algorithm cannot keep to constraints; 'shadow' is its counterpart that can"
        )
    return Entrant(name, BUILT_IN[given], built_in=True)


def _name_of(given: Any) -> str:
    if isinstance(given, functools.partial):
        return _name_of(given.func)
    return given if isinstance(given, str) else getattr(given, "__name__", type(given).__name__)


def _plays(learner: Any) -> bool:
    return all(callable(getattr(learner, verb, None)) for verb in ("play", "update"))


def _learns(learner: Any) -> bool:
    return _plays(learner) or isinstance(learner, Heuristic)


def copied(instance: Any) -> Any:
    try:
        return copy.deepcopy(instance)
    except Exception as error:
        raise InputError(
            f"each run needs its own copy, and copying failed ({error}); pass its class instead"
        ) from error


def built(factory: Callable[..., Any], arena: Arena, seed: int) -> Any:
    """Calls the factory with the arguments that it names, but for those a `partial` has fixed."""
    settings = copy.deepcopy(arena.settings(seed))
    offered = {**settings, "rounds": arena.rounds, "horizon": arena.rounds}
    arguments = {}
    for name, parameter in inspect.signature(factory).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            arguments.update(settings)
        elif name in offered:
            arguments[name] = offered[name]
        elif parameter.default is parameter.empty and parameter.kind != parameter.VAR_POSITIONAL:
            if name not in LIMITS:
                known = ", ".join(dict.fromkeys([*offered, *LIMITS]))
                raise InputError(f"it asks for {name!r}, but arguments are given by name: {known}")
            arguments[name] = None
    fixed = factory.keywords if isinstance(factory, functools.partial) else {}
    return factory(**{**arguments, **fixed})

"""A shortcut describes one function, so whatever changes the function must drop it.

A subclass or an instance that replaces a method or a class attribute may compute something else.
It keeps the shortcuts that it defines itself, and gets the slow defaults for the rest.
"""

import functools
from collections.abc import Callable
from inspect import getattr_static
from typing import Any, ClassVar, TypeGuard, TypeVar

Method = TypeVar("Method", bound=Callable[..., Any])
Kind = TypeVar("Kind")

DEFAULTS: dict[str, Callable[..., Any]] = {}
# Replacing one of these leaves every value as it was.
HARMLESS = {"thinned", "reweighted", "_abc_impl", "_derived", "_fixed"}
HARMLESS |= {"_computes_as", "_keeps_shortcuts", "_reviewed", "_what_is_maximised", "_in_words"}
_MISSING = object()


def shortcut(default: Method) -> Method:
    """Marks a method of `Function` whose default is right for any `evaluate`."""
    DEFAULTS[default.__name__] = default
    return default


class HasShortcuts:
    """`class G(F, keeps_shortcuts=True)` promises that F's shortcuts are true of G too."""

    _fixed: ClassVar[tuple[str, ...]] = ()  # the attributes that hold the parameters
    _computes_as: ClassVar[frozenset[type]] = frozenset()
    _keeps_shortcuts: ClassVar[bool] = False
    _reviewed: ClassVar[tuple[Any]] = (None,)

    def __init_subclass__(cls, keeps_shortcuts: bool = False, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._keeps_shortcuts = keeps_shortcuts
        _drop_stale_shortcuts(cls)

    def _review_class(self) -> None:
        """A decorator may have replaced `evaluate` after the class was made."""
        if getattr(type(self), "evaluate", None) is not type(self)._reviewed[0]:
            for cls in reversed(type(self).__mro__):
                if issubclass(cls, HasShortcuts) and cls is not HasShortcuts:
                    _drop_stale_shortcuts(cls)

    def __setattr__(self, name: str, value: Any) -> None:
        if callable(getattr(type(self), name, None)) and _bears_on_values(name):
            for other in DEFAULTS.keys() - vars(self).keys():
                vars(self)[other] = _Default(DEFAULTS[other], self)
            vars(self)["_computes_as"] = frozenset()
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        super().__delattr__(name)
        state = vars(self)
        if not any(callable(getattr(type(self), n, None)) and _bears_on_values(n) for n in state):
            for other in [n for n, value in state.items() if isinstance(value, _Default)]:
                del state[other]
            state.pop("_computes_as", None)


class _Default(functools.partial):
    """A default in the place of one instance's shortcut, for as long as that is patched."""


def is_plain(f: Any, kind: type[Kind]) -> TypeGuard[Kind]:
    """Use this for `isinstance` wherever f's parameters are read in place of evaluating it."""
    return kind in getattr(f, "_computes_as", ())


def _drop_stale_shortcuts(cls: type[HasShortcuts]) -> None:
    kept = [base for base in cls.__bases__ if cls._keeps_shortcuts or not _departs(cls, base)]
    cls._computes_as = frozenset([cls]).union(*(getattr(b, "_computes_as", ()) for b in kept))
    cls._reviewed = (getattr(cls, "evaluate", None),)
    for name in DEFAULTS.keys() - vars(cls).keys():
        found = getattr_static(cls, name, None)
        if not any(getattr_static(base, name, None) is found for base in kept):
            setattr(cls, name, DEFAULTS[name])


def _bears_on_values(name: str) -> bool:
    if name.startswith("__"):
        return name in ("__call__", "__getattribute__")
    return name not in DEFAULTS and name not in HARMLESS


def _departs(cls: type, base: type) -> bool:
    """Filling in an abstract method is no departure: the base class asked for it."""
    names = {*dir(base), *getattr(base, "_fixed", ())}
    names -= getattr(base, "__abstractmethods__", set())
    if not issubclass(base, HasShortcuts):  # a mixin speaks for the class that it is mixed into
        names = {name for name in names if not name.startswith("__")}
    return any(
        getattr_static(cls, name, _MISSING) is not getattr_static(base, name, _MISSING)
        for name in filter(_bears_on_values, names)
    )

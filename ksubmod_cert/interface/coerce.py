"""One door for everything that may stand for a function."""

import copy
from collections.abc import Iterable
from types import MethodType
from typing import Any

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.base import Function
from ksubmod_cert.interface.black_box import BlackBox
from ksubmod_cert.interface.formula import Formula
from ksubmod_cert.interface.name_clashes import Shielded, has_clash
from ksubmod_cert.interface.table import Table
from ksubmod_cert.names import Names


def as_function(
    f: Any,
    n: int | None = None,
    k: int | None = None,
    *,
    elements: Iterable[Any] | None = None,
    labels: Iterable[Any] | None = None,
) -> Function:
    """A `Function` from one of ours, a table, or a callable or SymPy expression."""
    function = _wrapped(f, n, k)
    if n not in (None, function.n) or k not in (None, function.k):
        raise InputError(
            f"wrong shape: the function has n={function.n}, k={function.k}, but "
            f"n={function.n if n is None else n}, k={function.k if k is None else k} was expected"
        )
    if elements is None and labels is None:
        return function
    renamed = copy.copy(function)
    renamed.names = Names.validated(
        function.n,
        function.k,
        function.names.elements if elements is None else elements,
        function.names.labels if labels is None else labels,
    )
    return renamed


def as_next_function(f: Any, n: int, k: int, last: Function | None) -> Function:
    """For a round. A callable that came in the last round too needs no second trial."""
    if type(last) is BlackBox and not last.vectorized and _is_same_callable(last.function, f):
        return last
    return as_function(f, n, k)


def _is_same_callable(first: Any, second: Any) -> bool:
    """A method is a new object each time that it is looked up."""
    return first is second or type(first) is type(second) is MethodType and first == second


def _redefines_call(kind: type) -> bool:
    """Whether f(x) was redefined after `evaluate`, which may then be another function."""
    if kind.__call__ is Function.__call__:
        return False
    latest = next(vars(c) for c in kind.__mro__ if vars(c).keys() & {"__call__", "evaluate"})
    return "evaluate" not in latest


def _wrapped(f: Any, n: int | None, k: int | None) -> Function:
    if isinstance(f, Function):
        f._review_class()
        if _redefines_call(type(f)):
            return BlackBox(f, f.n, f.k, elements=f.names.elements, labels=f.names.labels)
        return Shielded(f) if has_clash(f) else f
    if type(f).__module__.startswith("sympy.") and hasattr(f, "free_symbols") and not f.is_Matrix:
        if n is None or k is None:
            raise InputError("a SymPy expression needs n= (the elements) and k= (the labels)")
        return Formula(f, n, k)
    if callable(f):
        if n is None or k is None:
            raise InputError("a callable needs n= (the elements) and k= (the labels)")
        return BlackBox(f, n, k)
    if isinstance(f, list | tuple) or hasattr(f, "__array__"):
        return Table(f)
    raise InputError(
        f"expected a callable, an array of shape (k+1,)*n or a Function; got {type(f).__name__}"
    )

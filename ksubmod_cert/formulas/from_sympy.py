"""SymPy expressions as trees.

x0, x_0 and x[0] are the label of element 0; x_0_2 and x[0, 2] are 1 when that label is 2.
"""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.formulas import tree
from ksubmod_cert.formulas.tree import Node, apply, number
from ksubmod_cert.numeric import as_number

VARIABLE = re.compile(r"x[_\[]?(\d+)(?:(?:_|, )(\d+))?\]?")
OPERATIONS = {
    sympy.Add: "add",
    sympy.Mul: "mul",
    sympy.Min: "min",
    sympy.Max: "max",
    sympy.And: "min",
    sympy.Or: "max",
    sympy.ITE: "if",
    sympy.KroneckerDelta: "equal",
    sympy.log: "log",
    sympy.exp: "exp",
}


def convert(expression: Any, n: int, k: int) -> Node:
    try:
        return _node(expression, n, k)
    except RecursionError:
        raise LimitError(f"a formula may nest {tree.MAX_DEPTH} deep") from None


def _node(expression: Any, n: int, k: int) -> Node:
    if isinstance(expression, sympy.Symbol | sympy.Indexed):
        return _variable(str(expression), n, k)
    if isinstance(expression, sympy.Rational):
        return number(Fraction(expression.p, expression.q))
    if isinstance(expression, sympy.Float):  # the shortest decimal that names the same float
        short = repr(float(expression))
        return number(as_number(Decimal(short if expression._prec <= 53 else str(expression))))
    if expression is sympy.true or expression is sympy.false:
        return number(bool(expression))
    if isinstance(expression, sympy.Sum | sympy.Product):
        if isinstance(expanded := expression.doit(), sympy.Sum | sympy.Product):
            raise InputError(f"the limits of {expression} must be numbers")
        return _node(expanded, n, k)
    if isinstance(expression, sympy.Piecewise):
        return _piecewise(expression, n, k)
    return _operation(expression, [_node(part, n, k) for part in expression.args])


def _operation(expression: Any, parts: list[Node]) -> Node:
    if isinstance(expression, sympy.And | sympy.Or):
        parts = [tree.truth(part) for part in parts]
    if type(expression) in OPERATIONS:
        return apply(OPERATIONS[type(expression)], *parts)
    if isinstance(expression, sympy.Rel):
        return tree.compare(expression.rel_op, *parts)
    if isinstance(expression, sympy.Pow):
        return tree.power(*parts)
    if isinstance(expression, sympy.Not):
        return tree.opposite(*parts)
    if isinstance(expression, sympy.Abs):
        return apply("max", parts[0], tree.negative(parts[0]))
    raise InputError(f"formulas cannot use {type(expression).__name__}, as in {expression!s:.60}")


def _variable(name: str, n: int, k: int) -> Node:
    if not (match := VARIABLE.fullmatch(name)):
        return Node("parameter", value=name)
    element, wanted = match.groups()
    if wanted is None:
        return tree.label(int(element), n)
    return tree.indicator(int(element), int(wanted), n, k)


def _piecewise(expression: Any, n: int, k: int) -> Node:
    *cases, (value, always) = expression.args
    if always is not sympy.true:
        raise InputError(f"{expression!s:.60} needs a last case with the condition True")
    result = _node(value, n, k)
    for value, test in reversed(cases):
        result = apply("if", _node(test, n, k), _node(value, n, k), result)
    return result

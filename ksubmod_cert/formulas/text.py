"""Formulas in a small part of Python's syntax. The text is parsed and never executed."""

import ast
import warnings
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.formulas import tree
from ksubmod_cert.formulas.tree import Node, apply, number
from ksubmod_cert.numeric import as_number

MAX_CHARACTERS = 1_000_000
RELATIONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
REDUCERS = {"sum": "add", "prod": "mul", "min": "min", "max": "max", "any": "max", "all": "min"}
Names = Mapping[str, Any]


def parse(text: str, n: int, k: int, constants: Names) -> Node:
    """`constants` maps names to numbers or nested lists. Other names are free parameters."""
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"a formula may have {MAX_CHARACTERS:,} characters")
    source = f"({text}\n)"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            body = ast.parse(source, mode="eval").body
        return _Reader(source, n, k).scalar(body, {"n": n, "k": k, **constants})
    except SyntaxError as error:
        hint = "; 'lambda' is reserved, so write λ or lam" if "lambda" in text else ""
        raise InputError(f"formula, line {error.lineno}: {error.msg}{hint}") from None
    except (RecursionError, MemoryError):
        raise LimitError("the formula is nested too deeply; write long sums with sum()") from None


class _Reader:
    def __init__(self, source: str, n: int, k: int) -> None:
        self._lines, self._n, self._k = source.encode().splitlines(), n, k
        self._steps = 0

    def _refuse(self, place: ast.expr, problem: str) -> InputError:
        return InputError(f"formula, line {place.lineno}: {ast.unparse(place)[:60]!r} {problem}")

    def _step(self, count: int = 1) -> None:
        self._steps += count
        if self._steps > tree.MAX_NODES:
            raise LimitError(f"the formula expands to more than {tree.MAX_NODES:,} operations")

    def scalar(self, place: ast.expr, names: Names) -> Node:
        return self._as_node(self._read(place, names), place)

    def _as_node(self, value: Any, place: ast.expr) -> Node:
        if isinstance(value, list | tuple | range):
            raise self._refuse(place, "is a list where a number is needed")
        if isinstance(value, float):
            value = Decimal(repr(float(value)))
        return value if isinstance(value, Node) else number(as_number(value, "a constant"))

    def _whole(self, place: ast.expr, names: Names) -> int:
        node = self.scalar(place, names)
        if node.operation != "number" or not isinstance(node.value, int):
            raise self._refuse(place, "must be a whole number that does not depend on x")
        return node.value

    def _sequence(self, place: ast.expr, names: Names) -> Any:
        value = self._read(place, names)
        if not isinstance(value, list | tuple | range):
            raise self._refuse(place, "is not a list")
        return value

    def _read(self, place: ast.expr, names: Names) -> Any:
        self._step()
        match place:
            case ast.Constant(value=int() as value):
                return number(value)
            case ast.Constant(value=float()):  # from its digits, so that 0.1 is one tenth
                digits = self._lines[place.lineno - 1][place.col_offset : place.end_col_offset]
                return number(as_number(Decimal(digits.decode()), "a constant"))
            case ast.Name(id="x"):
                self._step(self._n)
                return [tree.label(j, self._n) for j in range(self._n)]
            case ast.Name(id=name):
                return names.get(name, Node("parameter", value=name))
            case ast.List(elts=items) | ast.Tuple(elts=items):
                return [self._read(item, names) for item in items]
            case ast.GeneratorExp() | ast.ListComp():
                return [
                    self._read(place.elt, inner) for inner in self._loop(place.generators, names)
                ]
            case ast.Subscript():
                return self._subscript(place, names)
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self._call(place, name, names)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self._long_sum(place, names)
            case ast.BinOp():
                return self._product(place, names)
        return self._logic(place, names)

    def _logic(self, place: ast.expr, names: Names) -> Node:
        match place:
            case ast.UnaryOp(op=ast.USub()):
                return tree.negative(self.scalar(place.operand, names))
            case ast.UnaryOp(op=ast.UAdd()):
                return self.scalar(place.operand, names)
            case ast.UnaryOp(op=ast.Not()):
                return tree.opposite(self.scalar(place.operand, names))
            case ast.BoolOp():  # as in Python, the result is one of the operands
                *firsts, result = (self.scalar(value, names) for value in place.values)
                for first in reversed(firsts):
                    branches = (result, first) if isinstance(place.op, ast.And) else (first, result)
                    result = apply("if", first, *branches)
                return result
            case ast.Compare() if all(type(op) in RELATIONS for op in place.ops):
                sides = [self.scalar(side, names) for side in (place.left, *place.comparators)]
                relations = [RELATIONS[type(op)] for op in place.ops]
                return apply("min", *map(tree.compare, relations, sides, sides[1:]))
            case ast.IfExp():
                test = self.scalar(place.test, names)
                if test.operation == "number":
                    return self.scalar(place.body if test.value else place.orelse, names)
                return apply(
                    "if", test, *(self.scalar(b, names) for b in (place.body, place.orelse))
                )
        raise self._refuse(place, "is not allowed in a formula")

    def _long_sum(self, place: ast.expr, names: Names) -> Node:
        terms = []
        while isinstance(place, ast.BinOp) and isinstance(place.op, ast.Add | ast.Sub):
            term = self.scalar(place.right, names)
            terms.append(term if isinstance(place.op, ast.Add) else tree.negative(term))
            place = place.left
        return apply("add", self.scalar(place, names), *reversed(terms))

    def _product(self, place: ast.BinOp, names: Names) -> Node:
        match place.op:
            case ast.Mod() | ast.FloorDiv():
                left, right = self._whole(place.left, names), self._whole(place.right, names)
                if right == 0:
                    raise self._refuse(place, "divides by zero")
                return number(left % right if isinstance(place.op, ast.Mod) else left // right)
            case ast.Pow():
                return tree.power(self.scalar(place.left, names), self.scalar(place.right, names))
            case ast.Mult() | ast.Div():
                operation = "mul" if isinstance(place.op, ast.Mult) else "divide"
                return apply(operation, *(self.scalar(s, names) for s in (place.left, place.right)))
        raise self._refuse(place, "uses an operator that formulas lack; powers are written **")

    def _subscript(self, place: ast.Subscript, names: Names) -> Any:
        match place.value, place.slice:
            case ast.Name(id="x"), ast.Tuple(elts=[element, wanted]):
                indices = self._whole(element, names), self._whole(wanted, names)
                return tree.indicator(*indices, self._n, self._k)
            case ast.Name(id="x"), element:
                return tree.label(self._whole(element, names), self._n)
        values, index = self._sequence(place.value, names), self._whole(place.slice, names)
        if not 0 <= index < len(values):
            raise self._refuse(place, f"asks for entry {index} of a list of {len(values)}")
        return values[index]

    def _call(self, place: ast.Call, name: str, names: Names) -> Any:
        count = len(place.args)
        if name == "range" and 1 <= count <= 2:
            limits = [self._whole(argument, names) for argument in place.args]
            if max(map(abs, limits)) > tree.MAX_NODES:
                raise LimitError(f"a range in a formula may go up to {tree.MAX_NODES:,}")
            return range(*limits)
        if name in (*tree.ROUNDED, "abs") and count == 1:
            inner = self.scalar(place.args[0], names)
            return (
                apply("max", inner, tree.negative(inner)) if name == "abs" else apply(name, inner)
            )
        if name not in REDUCERS or count == 0:
            raise self._refuse(place, "is not a call that formulas allow")
        items = self._sequence(place.args[0] if count == 1 else ast.List(place.args), names)
        nodes = [self._as_node(item, place) for item in items]
        if name in ("any", "all"):
            nodes = [tree.truth(node) for node in nodes] or [number(name == "all")]
        if not nodes and name in ("min", "max"):
            raise self._refuse(place, "has nothing to compare")
        return apply(REDUCERS[name], *nodes)

    def _loop(self, loops: list[ast.comprehension], names: Names) -> Iterator[Names]:
        if not loops:
            yield names
            return
        items = self._sequence(loops[0].iter, names)
        self._step(len(items))
        for item in items:
            inner = {**names, **self._unpacked(loops[0].target, item)}
            if all(self._whole(test, inner) for test in loops[0].ifs):
                yield from self._loop(loops[1:], inner)

    def _unpacked(self, target: ast.expr, item: Any) -> dict[str, Any]:
        if isinstance(target, ast.Name) and target.id != "x":
            return {target.id: item}
        size = len(item) if isinstance(item, list | tuple) else None
        if isinstance(target, ast.Tuple) and size == len(target.elts):
            parts = map(self._unpacked, target.elts, item)
            return {name: value for part in parts for name, value in part.items()}
        raise self._refuse(target, "cannot be the loop variable here")

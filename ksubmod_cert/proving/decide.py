"""`prove`: search for evidence, and let the checker decide."""

from collections.abc import Iterable
from fractions import Fraction

from ksubmod_cert.errors import InputError, SolverError
from ksubmod_cert.lattice import assignments
from ksubmod_cert.numeric import nonnegative_float
from ksubmod_cert.proving import checker
from ksubmod_cert.proving.evidence import Evidence, Example, Point, Sum, from_record, to_record
from ksubmod_cert.proving.forms import ONE, Form, combination, form, in_whole_numbers, value_at
from ksubmod_cert.proving.problem import Problem
from ksubmod_cert.proving.verdict import ProofVerdict

SECONDS = 60.0
SMALL = 100  # a counterexample with larger values is worth a second search


def prove(
    inequality: str,
    k: int,
    *,
    monotone: bool = False,
    nonnegative: bool = False,
    given: str | Iterable[str] = (),
    time_limit: float = SECONDS,
) -> ProofVerdict:
    """Decide whether a linear inequality in values of f holds for every k-submodular f.

    Write it as text, such as "f(1,1) + f(2,2) >= 2*f(0,0)": each value lists one label in 0…k
    for each element. `monotone`, `nonnegative` and the inequalities in `given` narrow the class.
    One name, such as c, may stand for a free constant, whose best value is then found.

    The limits are (k+1)ⁿ ≤ 1,024 and k ≤ 15. After `time_limit` seconds it is "inconclusive".
    """
    problem = Problem.read(inequality, k, monotone, nonnegative, given)
    seconds = nonnegative_float(time_limit, "time_limit")
    try:
        found = _Search(problem, seconds).evidence()
    except SolverError as error:
        return ProofVerdict(problem, Evidence("inconclusive"), str(error))
    try:  # as saved, so that what is returned will also pass an audit
        checker.check(*from_record(to_record(problem, found)))
    except (checker.Flaw, ValueError) as flaw:
        return ProofVerdict(problem, Evidence("inconclusive"), f"the evidence was rejected: {flaw}")
    return ProofVerdict(problem, found)


class _Search:
    """A point's entry at ONE is its denominator. Where that is 0, the point is a direction."""

    def __init__(self, problem: Problem, seconds: float) -> None:
        from ksubmod_cert.proving.search import Cone

        self.problem, self.xs = problem, list(assignments(problem.n, problem.k))
        variables = [*self.xs, *[ONE] * problem.has_constant_terms]
        self.cone = Cone(problem.conditions(), variables, seconds)
        self.base: Point = {ONE: 1}  # a function that meets the assumptions
        if any(row.get(ONE, 0) < 0 for row in problem.given):
            _, base = self.cone.decide(form([(ONE, -1)]))
            if base is None:
                raise InputError(f"the assumptions contradict: there is no {problem.functions}")
            self.base = base

    def evidence(self) -> Evidence:
        if self.problem.slope:
            return self._range()
        multipliers, point = self.cone.decide(self.problem.goal)
        return Evidence("proved", (multipliers,)) if point is None else self._refutation(point)

    def _refutation(self, point: Point) -> Evidence:
        plain = self._plainest(point, self.problem.slope, self.problem.goal)
        return Evidence("refuted", examples=(self._example(plain),))

    def _plainest(self, point: Point, zero: Form, negative: Form) -> Point:
        """Like the point, it makes one form 0 and the other negative.

        It is a function wherever one does that, and small and whole if a short search allows.
        """
        if point.get(ONE, 1) == 1 and max(map(abs, point.values())) <= SMALL:
            return point
        cone = self.cone.where_zero(zero)
        if point.get(ONE) == 0:
            start = cone.decide(form([(ONE, -1)]))[1] if value_at(zero, self.base) else self.base
            if start is None:
                return point
            steps = max(1, value_at(negative, start) // -value_at(negative, point) + 1)
            return self._plainest(_mixed(1, start, steps, point), zero, negative)
        return cone.small_point(negative) or point

    def _range(self) -> Evidence:
        sums, examples, ends = [], [], []
        for side in (1, -1):
            end, multipliers, point = self._end(side)
            if multipliers is None:
                return self._refutation(point)
            sums.append(multipliers)
            if end is not None:
                outwards = combination((-side, self.problem.slope))
                examples.append(
                    self._example(self._plainest(point, self.problem.at(end), outwards))
                )
            ends.append(end)
        if not examples:  # the constant never matters
            multipliers, failing = self.cone.decide(self.problem.goal)
            if failing is not None:
                return self._refutation(failing)
            sums.append(multipliers)
        return Evidence("proved", tuple(sums), tuple(examples), *ends)

    def _end(self, side: int) -> tuple[Fraction | None, Sum | None, Point]:
        """The least constant (side 1) or the largest (−1), its proof and a point where it is tight.

        By Newton's method: take the constant at which the last counterexample is tight, until
        there is a proof. With no multipliers, the point refutes every constant.
        """
        goal, slope = self.problem.goal, self.problem.slope
        multipliers, point = self.cone.decide(combination((-side, slope)))
        if point is None:
            return None, multipliers, {}
        while True:
            end = -value_at(goal, point) / value_at(slope, point)
            multipliers, failing = self.cone.decide(self.problem.at(end))
            if failing is None:
                return end, multipliers, point
            if side * value_at(slope, failing) <= 0:  # the two pull the constant opposite ways
                weights = abs(value_at(slope, failing)), abs(value_at(slope, point))
                return None, None, _mixed(weights[0], point, weights[1], failing)
            point = failing

    def _example(self, point: Point) -> Example:
        def table(of: Point) -> tuple[int, ...]:
            return tuple(of.get(x, 0) for x in self.xs)

        if point.get(ONE, 1):
            return Example(table(point), point.get(ONE, 1))
        return Example(table(self.base), self.base[ONE], table(point))


def _mixed(
    weight: Fraction | int, point: Point, other_weight: Fraction | int, other: Point
) -> Point:
    return in_whole_numbers(
        {x: weight * point.get(x, 0) + other_weight * other.get(x, 0) for x in point | other}
    )

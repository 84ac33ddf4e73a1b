import itertools
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import ksubmod_cert as ks
from ksubmod_cert.limits import Limits
from ksubmod_cert.names import Names

NAMES = Names(("007", "7", "x"), ("red", "blue"))
PER_LABEL = {"x": {"blue": 6, "red": 5}, "7": {"blue": 4, "red": 3}, "007": {"blue": 2, "red": 1}}


def costs_of(costs, names=NAMES):
    return Limits(costs=costs, capacity=1).rules(3, 2, names).record["costs"]


@pytest.mark.parametrize("hold", [dict, pd.Series, lambda c: pd.Series(c).to_frame("price")])
def test_costs_follow_their_names(hold):
    assert costs_of(hold({"x": 3, "other": 9, 7: 2, "007": 1})) == [[1, 1], [2, 2], [3, 3]]
    with pytest.raises(ks.InputError, match="no entry for the element '007'"):
        costs_of(hold({"x": 3, 7: 2, "07": 1}))


@pytest.mark.parametrize("hold", [dict, lambda costs: pd.DataFrame(costs).T])
def test_costs_per_label_follow_both_names(hold):
    assert costs_of(hold(PER_LABEL)) == [[1, 2], [3, 4], [5, 6]]


def test_without_names_numbers_or_the_order_serve():
    assert costs_of(pd.Series([3, 1, 2], index=[2, 0, 1]), Names()) == costs_of(
        pd.Series([1, 2, 3])
    )


def test_label_budgets_follow_their_names():
    for hold in (dict, pd.Series):
        rules = Limits(label_budgets=hold({"Blue": 2, "red": 1})).rules(3, 2, NAMES)
        assert rules.record == {"label_budgets": [1, 2]}
    with pytest.raises(ks.InputError, match="'green' is not among the labels"):
        Limits(label_budgets={"red": 1, "blue": 1, "green": 1}).rules(3, 2, NAMES)


def test_mixed_costs_allow_exactly_what_fits():
    draw = random.Random(0)
    xs = np.array(list(itertools.product((0, 1), repeat=4)))
    for _ in range(50):
        exact = [Fraction(draw.randint(1, 9), draw.choice([3, 7])) for _ in range(2)]
        exact += [2**60 + draw.randint(1, 9), Fraction(draw.randint(1, 9), 10)]
        capacity = sum(draw.sample(exact, 2))
        rules = Limits(costs=[*exact[:3], float(exact[3])], capacity=capacity).rules(4, 1)
        fits = [sum(itertools.compress(exact, x)) <= capacity for x in xs]
        assert rules.allow(xs).tolist() == fits

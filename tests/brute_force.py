"""References straight from the definitions. They share no code with the package."""

import itertools


def points(n, k):
    return list(itertools.product(range(k + 1), repeat=n))


def join(x, y):
    return tuple(max(a, b) if 0 in (a, b) or a == b else 0 for a, b in zip(x, y, strict=True))


def meet(x, y):
    return tuple(min(a, b) if 0 in (a, b) or a == b else 0 for a, b in zip(x, y, strict=True))


def is_k_submodular(f, n, k, tolerance=0):
    value = {x: f(x) for x in points(n, k)}
    return all(
        value[x] + value[y] + tolerance >= value[join(x, y)] + value[meet(x, y)]
        for x, y in itertools.combinations(value, 2)
    )


def is_monotone(f, n, k, tolerance=0):
    value = {x: f(x) for x in points(n, k)}
    return all(value[x] <= value[y] + tolerance for x in value for y in value if meet(x, y) == x)


def best_in_hindsight(functions, n, k):
    return max(sum(f(x) for f in functions) for x in points(n, k))

"""Whether a table whose titles do not say so could have a row per value."""

from statistics import median

from ksubmod_cert.readers.matrices.header import is_counter
from ksubmod_cert.readers.tables.columns import Columns
from ksubmod_cert.readers.tables.roles import ID, is_name_title, suggests, title_key
from ksubmod_cert.readers.times import looks_like_times


def without_counter(columns: Columns, free: list[int]) -> list[int]:
    return free[1:] if free and is_counter(columns, free[0]) else free


def is_two_names_and_a_value(columns: Columns, free: list[int]) -> bool:
    """By their cells or their titles, such as R's `Var1, Var2, Freq` and `i, j, x`."""
    if len(free) != 3 or not columns.has_numbers(free[2]):
        return False
    keys = [title_key(columns.title(column)) for column in free]
    valued = suggests(keys[2], "value") or keys[2] in ("count", "freq") or keys == ["i", "j", "x"]
    return valued or not columns.has_numbers(free[1]) or bool(ID.fullmatch(columns.title(free[1])))


def could_be_long(columns: Columns, free: list[int]) -> bool:
    """Whether the first two columns look like ids that repeat, in pairs that do not."""
    if not 3 <= len(free) <= 5 or len(columns) < 3:
        return False
    pairs = [(row[free[0]], row[free[1]]) for row in columns.sample]
    if not all(cell.isdecimal() and len(cell) < 19 for pair in pairs for cell in pair):
        return False
    if len(set(pairs)) < len(pairs):
        return False
    if is_name_title(columns.title(free[0])) and len(columns.texts(free[0]).values) == len(columns):
        return False
    numbers = [(int(a), int(b)) for a, b in pairs]
    if _unlike_the_values(numbers, [row[free[2]] for row in columns.sample]):
        return True
    sizes = [len(set(side)) for side in zip(*pairs, strict=True)]
    if min(sizes) == len(pairs):
        return False
    in_order = len(pairs) > 4 and any(
        sizes[side] <= 0.7 * len(pairs) and numbers == sorted(numbers, key=lambda p: p[::step])
        for side, step in ((0, 1), (1, -1))
    )
    # Values drawn at random would have repeated a pair by now.
    by_design = len(pairs) * (len(pairs) - 1) >= 8 * sizes[0] * sizes[1]
    timed = any(looks_like_times([row[c] for row in columns.sample]) for c in free[2:])
    return in_order or by_design or timed


def _unlike_the_values(pairs: list[tuple[int, int]], values: list[str]) -> bool:
    """In shuffled rows ids seldom repeat, but they alone are whole, or are far larger."""
    whole = [int(cell) for cell in values if cell.isdecimal() and len(cell) < 19]
    if len(pairs) < 8 or 2 * len(whole) <= len(values):
        return len(pairs) >= 8
    return all(median(side) > 4 * max(median(whole), 1) for side in zip(*pairs, strict=True))

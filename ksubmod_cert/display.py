"""How results show. Each says what it has to say once, as a `Summary`, for text and for pages."""

import html
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import Any, TypeAlias

from ksubmod_cert.names import Names

COLOURS = {"proved": "#1a7f37", "refuted": "#cf222e", "inconclusive": "#9a6700"}
CONTROL = re.compile("[\x00-\x08\n-\x1f\x7f-\x9f\u2028\u2029]")
SHOWN_PER_LABEL = 50
ROUNDINGS = {1: ROUND_CEILING, 0: ROUND_HALF_EVEN, -1: ROUND_FLOOR}

Row: TypeAlias = tuple[str, str]


@dataclass(frozen=True)
class Summary:
    """The answer, what it rests on, and what to do next. `details` wait for `--verbose`."""

    headline: str
    facts: Sequence[Row] = ()
    details: Sequence[Row] = ()
    next_step: str = ""
    table: Sequence[Sequence[str]] = ()  # its first row holds the titles

    def rows(self, verbose: bool) -> list[Row]:
        return [*self.facts, *(self.details if verbose else ())]

    def text(self, verbose: bool = False) -> str:
        safe = self.printable()
        lines = [safe.headline, *_aligned(safe.table), *_aligned(safe.rows(verbose))]
        return "\n".join([*lines, *([f"next: {safe.next_step}"] if safe.next_step else [])])

    def printable(self) -> "Summary":
        """Names come from files. None may start a line of its own, or steer the terminal."""

        def cleaned(rows: Sequence[Sequence[str]]) -> list[Any]:
            return [(*map(visible, row[:-1]), visible(row[-1], lines=True)) for row in rows]

        parts = cleaned(self.facts), cleaned(self.details), visible(self.next_step)
        return Summary(visible(self.headline), *parts, cleaned(self.table))


def visible(text: str, lines: bool = False) -> str:
    """With control characters spelled out. With `lines`, line breaks are kept."""
    if lines:
        return "\n".join(map(visible, text.split("\n")))
    return CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    margin = "\n" + " " * (2 + sum(widths[:-1]))
    return [
        ("  " + "".join(map(str.ljust, row[:-1], widths)) + row[-1].replace("\n", margin)).rstrip()
        for row in rows
    ]


class Displayed:
    """Prints as its summary, and shows as a card in notebooks."""

    def summary(self) -> Summary:
        title, _, body = str(self).partition("\n")
        return Summary(title, [("", body)] if body else [])

    def __str__(self) -> str:
        return self.summary().text()

    def _repr_html_(self) -> str:
        title, _, body = str(self).partition("\n")
        colour = COLOURS.get(getattr(self, "status", ""), "#57606a")
        return (
            f'<div style="border-left:4px solid {colour};padding:.2em .8em">'
            f"<strong>{html.escape(title)}</strong>"
            f'<pre style="white-space:pre-wrap;margin:.4em 0">{html.escape(body)}</pre></div>'
        )


def figure(value: Any, direction: int = 0, digits: int = 5) -> str:
    """A few digits, and all before the point. Direction +1 rounds up and −1 down, for bounds."""
    if not isinstance(value, int) and not -math.inf < value < math.inf:
        return str(float(value))
    numerator, denominator = map(Decimal, value.as_integer_ratio())
    whole_digits = Context(prec=1, rounding=ROUND_FLOOR).divide(abs(numerator), denominator)
    precision = max(digits, size + 1) if (size := whole_digits.adjusted()) < 15 else digits
    context = Context(prec=precision, rounding=ROUNDINGS[direction])
    rounded = context.divide(numerator, denominator).normalize(context)
    return f"{rounded:,f}" if -5 <= size < 15 else f"{rounded:e}"


def percent(share: float) -> str:
    """Rounded down, so that "at least" stays true."""
    return f"{Decimal(repr(float(share))).scaleb(2).quantize(Decimal('0.1'), ROUND_FLOOR)}%"


def by_label(x: Sequence[int], names: Names, limit: int | None = SHOWN_PER_LABEL) -> list[Row]:
    """An assignment by name: a row for each label in use."""
    rows = []
    for label, group in names.grouped(x).items():
        rest = f", and {len(group) - limit:,} more" if limit and len(group) > limit else ""
        rows.append((f"{names.title(label)} ({len(group):,})", ", ".join(group[:limit]) + rest))
    return rows or [("assignment", "empty")]

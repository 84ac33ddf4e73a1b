"""The look that all plots share. No window or global state is involved."""

import io
from typing import Any

import matplotlib
from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, GREY = "#0969da", "#bc4c00", "#1a7f37", "#6e7781"


class Plot(Figure):
    """A Matplotlib figure that shows in notebooks without pyplot."""

    def __init__(self, title: str, x: str, y: str) -> None:
        super().__init__(figsize=(7.2, 3.4), layout="constrained")
        self.plot: Any = self.add_subplot(xlabel=x, ylabel=y)
        self.plot.set_title(title, loc="left", fontweight="bold")
        self.plot.spines[["top", "right"]].set_visible(False)
        self.plot.grid(alpha=0.25)

    def line(self, x: Any, y: Any, label: str, colour: str, style: str = "-") -> None:
        self.plot.plot(
            x,
            y,
            style,
            label=label,
            color=colour,
            linewidth=1.6,
            marker="o" if len(x) < 12 else None,
        )
        self.plot.legend(frameon=False, fontsize=9)

    def svg(self) -> str:
        text = io.StringIO()
        with matplotlib.rc_context({"svg.hashsalt": "ksubmod-cert", "svg.fonttype": "none"}):
            self.savefig(
                text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
            )
        return text.getvalue()[text.getvalue().index("<svg") :]

    def _repr_svg_(self) -> str:
        return self.svg()

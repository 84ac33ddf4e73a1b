"""Plots of an audit's recomputed figures."""

from typing import Any

import numpy as np

from ksubmod_cert.auditing import AuditResult
from ksubmod_cert.errors import InputError
from ksubmod_cert.report.figures import BLUE, GREEN, GREY, ORANGE, Plot


def _columns(result: AuditResult, *names: str) -> list[Any]:
    if missing := [name for name in ("round", *names) if name not in result.history]:
        raise InputError(f"this audit has no {missing[0]} to plot")
    return [result.history[name] for name in ("round", *names)]


def plot_distance(result: AuditResult) -> Plot:
    """The largest Blackwell distance over the elements, and the largest bound, by round."""
    t, distance = _columns(result, "distance")
    figure = Plot("Blackwell distance", "round", "largest over the elements")
    if "distance_bound" in result.history:
        figure.line(t, result.history["distance_bound"], "bound", ORANGE, "--")
    figure.line(t, distance, "distance", BLUE)
    figure.plot.set_xscale("log")
    return figure


def plot_regret(result: AuditResult) -> Plot:
    """Bounds on ratio × the best fixed assignment − the reward. Below zero, the ratio is beaten."""
    t, certain, selection, deficit = _columns(result, "regret_bound", "selection_regret", "deficit")
    ratio = result.ratio or 1.0
    figure = Plot(f"Bounds on the {ratio:.3f}-regret", "round", "regret (symmetric log scale)")
    if result.worst_case_bound is not None and result.reward is not None:
        rate = ratio * result.worst_case_bound - result.reward - deficit[-1]
        figure.line(t, rate * np.sqrt(t / t[-1]), "the paper's nk√T", GREY, ":")
    figure.line(t, certain, "with certainty", BLUE)
    figure.line(
        t, ratio * selection + deficit, "from the selection regret, in expectation", GREEN, "--"
    )
    if result.optimum_upper_bound != result.certain_bound:
        figure.line(t[-1:], [result.regret_bound], "with certainty, using the model", ORANGE)
    figure.plot.axhline(0, color="black", linewidth=0.6)
    figure.plot.set_yscale("symlog", linthresh=float(np.abs(certain).max()) / 10 or 1.0)
    return figure


def plot_reward(result: AuditResult) -> Plot:
    """The mean reward so far, under the certain bound on the best fixed assignment."""
    t, total, deficit, upper = _columns(result, "total_reward", "deficit", "optimum_upper_bound")
    figure = Plot("Reward", "round", "mean per round so far")
    figure.line(t, upper / t, "bound on the best fixed assignment", ORANGE, "--")
    figure.line(t, total / t, "earned", BLUE)
    if result.policy == "guarded":
        figure.line(t, (total + deficit) / t, "the certified learner alone", GREY, ":")
    return figure

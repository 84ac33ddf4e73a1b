"""An audit as plots and as one HTML page. Importing this package imports Matplotlib."""

from ksubmod_cert.report.page import write_report
from ksubmod_cert.report.plots import plot_distance, plot_regret, plot_reward

__all__ = ["plot_distance", "plot_regret", "plot_reward", "write_report"]

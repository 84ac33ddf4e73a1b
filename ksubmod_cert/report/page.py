"""One self-contained page: no script, and nothing fetched."""

from importlib import resources
from pathlib import Path

import jinja2

from ksubmod_cert.auditing import AuditResult
from ksubmod_cert.display import COLOURS
from ksubmod_cert.report.plots import plot_distance, plot_regret, plot_reward
from ksubmod_cert.saving import write_file

PLOTS = {"total_reward": plot_reward, "regret_bound": plot_regret, "distance": plot_distance}


def write_report(
    result: AuditResult, path: str | Path, *, title: str = "run", overwrite: bool = False
) -> None:
    template = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    page = (
        jinja2.Environment(autoescape=True)
        .from_string(template)
        .render(
            title=title,
            result=result,
            colour=COLOURS[result.status],
            figures=result.figures() if result else [],
            plots=[
                plot(result).svg() for column, plot in PLOTS.items() if column in result.history
            ],
        )
    )
    write_file(path, page.encode(errors="replace"), overwrite)

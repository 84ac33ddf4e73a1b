"""ksubmod-cert show"""

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command


@command
def show(
    flags: shared.ProblemFlags,
    targets: shared.Targets,
) -> Outcome:
    """Show how your data is read: its elements, labels, columns and values.

    \b
    Example: ksubmod-cert show ratings.csv --family facility
    """
    from ksubmod_cert.models.summary import summary_of

    settings = flags.settings()
    record = shared.read(targets, settings).to_dict()
    return Outcome(summary_of(record), record)

"""Models of ad allocation: bids by impression and advertiser. Each round has the full budgets."""

from typing import Annotated

from ksubmod_cert.families.ads.function import AdAllocation
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.limits import per_label
from ksubmod_cert.models.schema import Amount, AsInFile, DataSettings
from ksubmod_cert.readers.matrices.cubes import Cube, Meaning

BIDS = Meaning("bid")


class Keys(DataSettings):
    budgets: Annotated[list[Amount] | dict[str, Amount], AsInFile] | None = None


def build(context: Context[Keys]) -> Built:
    given = context.settings.needs("budgets")

    def make(cube: Cube) -> AdAllocation:
        budgets = per_label(context, cube.labels, cube.k, given, "budgets")
        return AdAllocation(cube.dense()[:, :, 0], [int(b) if b == int(b) else b for b in budgets])

    return context.of_matrices(BIDS, make, monotone=True)

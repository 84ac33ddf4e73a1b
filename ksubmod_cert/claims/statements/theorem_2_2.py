"""On random instances, the hardest y for a response and the hardest halfspace have one value v.

With the payoff shifted to just under v the orthant is approached; just over, that y prevents it.
"""

import numpy as np

from ksubmod_cert.blackwell import Approacher, Instance, Polytope
from ksubmod_cert.claims.template import INSTANCES, TESTED, Claim, Workspace, require

GRID = np.linspace(0, 1, 41)
MARGIN = 0.1


def instance(seed: int, shift: float) -> Instance:
    tensor, unit = np.random.default_rng(seed).uniform(-1, 1, (2, 2, 2)), Polytope.box(1, 0, 1)
    return Instance(unit, unit, lambda x, y: tensor @ [y[0], 1 - y[0]] @ [x[0], 1 - x[0]] - shift)


def verify(workspace: Workspace, one_x_for_all_y: bool = False) -> str:
    for seed in range(3):
        game = instance(seed, 0)
        response, hardest = max((game.response([y]).excess, y) for y in GRID)
        halfspace = max(game.halfspace_oracle([t, 1 - t]).excess for t in GRID)
        value = game.satisfiability().excess if one_x_for_all_y else halfspace
        require(
            abs(response - value) <= 0.025, f"seed {seed}: the values {response} and {value} differ"
        )
        easy, hard = (
            Approacher(instance(seed, response + MARGIN)),
            instance(seed, response - MARGIN),
        )
        for t in range(40):
            easy.play()
            easy.update([(hardest, 0, 1)[t % 3]])
        require(easy.distance <= easy.distance_bound + 1e-6, f"seed {seed}: it does not approach")
        require(
            not hard.response([hardest]).satisfies, f"seed {seed}: the hardest y has a response"
        )
    return "the two values agree to the grid's accuracy"


CLAIM = Claim(
    statement="Approachable ⇔ halfspace-satisfiable ⇔ response-satisfiable",
    place="Theorem 2.2",
    outcome=TESTED,
    checked=INSTANCES,
    method="CVXPY programs on grids",
    covers="3 random instances",
    verify=verify,
    controls={"plain satisfiability as a fourth condition": {"one_x_for_all_y": True}},
)

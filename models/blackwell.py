"""A custom Blackwell instance. Run it with `python models/blackwell.py`.

Each day we split one unit of capacity between two services, and only then learn their demands.
We want the mean unmet demand of both to fall to zero.
"""

import cvxpy as cp
import numpy as np

from ksubmod_cert.blackwell import Approacher, Instance, Polytope

capacity, demand = cp.Variable(2), cp.Variable(2)
game = Instance(
    player=Polytope.from_cvxpy(capacity, [capacity >= 0, cp.sum(capacity) <= 1]),
    adversary=Polytope.from_cvxpy(demand, [demand >= 0, demand <= 0.8, cp.sum(demand) <= 1]),
    payoff=lambda x, y: y - x,
)

if __name__ == "__main__":
    print("one split meets every demand:", game.satisfiability().satisfies)
    print("the split for demands (0.7, 0.3):", game.response([0.7, 0.3]).x.round(3))
    player = Approacher(game)
    for _ in range(300):
        split = player.play()
        player.update(np.where(np.arange(2) == split.argmin(), 0.8, 0.2))
    print(f"mean unmet demand {player.distance:.4f}, within its bound {player.distance_bound:.4f}")

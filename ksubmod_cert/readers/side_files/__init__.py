"""The files beside a model's data: names, costs, weights, plays and logs."""

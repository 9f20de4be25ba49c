"""The one engine behind planning, re-planning and publishing: a grid, its costs, and the moves on it.

It knows shapes of cost, and no rule. `grid` and `filling` are the data. `stages` says which shapes each stage
prices, and `objective` has `tables/` turn them into `costs`. The kernels of `pricing/` price a filling, and
`swaps`, `anneal` and `deal` change it.
"""

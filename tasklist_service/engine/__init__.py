"""The one engine behind planning, re-planning and publishing: a grid, its costs, and the moves on it.

It knows shapes of cost, and no rule. `grid` and `filling` are the data; `objective` tabulates the shapes into
`costs`; `joints`, `lines` and `windows` price a filling; `swaps`, `anneal` and `deal` change it.
"""

"""GRASP for task lists, on the engine's grid. `solve` is the way in.

`days_off/` first settles the lines, where the caller lets it, and `setup/` lays each crew on the grid. A
`strategy` then says what a run is: `rotating/` has one stage, on the `grid/`, and `fixed/` chooses whole
lists before it. `runs/` spreads the runs over the workers within the `budget`, `result/` reads the best one,
and `parameters` has the figures that tune them all.
"""

"""GRASP for task lists, on the engine's grid.

`days_off` first settles the lines, where the caller lets it. A run then has two stages. `lists` gives each
driver a duty for each period type, where whole duties allow (fixed style only). `grid` decides every
remaining day: floating entries and relief drivers, or all of a rotating list. `plain` is the baseline for the
first stage. `driver` spreads runs over the workers, and `parameters` has every constant that tunes them.
"""

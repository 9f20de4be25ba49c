"""GRASP for task lists.

A run has two stages. `lists` gives each driver a duty for each period type, where whole duties allow
(fixed style only). `grid` then decides every remaining day: floating entries and relief drivers, or all
of a rotating list. `plain` is the baseline for the first stage. `driver` spreads runs over the workers.
"""

"""Before a re-plan's search: a rotation with a place for every driver who stays, and for every joiner.

A rotation has as many drivers on each week of a subcycle as on the next. An edited roster, or a crew with one
driver fewer, has not. Each driver of such a crew gets an *own line*, and the search runs on those.
"""

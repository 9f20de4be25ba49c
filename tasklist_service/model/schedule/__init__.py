"""People on real dates: the schedule, how its dates are laid, and the edits that change it."""

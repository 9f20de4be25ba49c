"""The search against CP-SAT, Timefold and the chapter's plain GRASP: quality against time."""

"""The stage of a run that fills every day that is left, by annealing on the engine's grid."""

"""The GRASP runs: their budget, their batches, and the loop that keeps the workers busy."""

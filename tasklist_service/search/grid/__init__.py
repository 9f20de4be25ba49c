"""What the grid stage of every style has: its start, its cooling, its rounds and its checkpoints."""

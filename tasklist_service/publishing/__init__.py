"""What is done with a schedule: publishing it, editing it, finding cover and swaps, and awarding lists."""

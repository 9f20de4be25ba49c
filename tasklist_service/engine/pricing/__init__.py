"""The kernels that work out what a filling costs, and what a swap would add to that."""

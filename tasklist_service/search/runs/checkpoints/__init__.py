"""A search as a checkpoint, and back. All that the kernels would read is checked, as they check nothing."""

"""Which driver holds which duty in each period type: the first stage of fixed lists."""

"""Where the search's batches run: on this machine's cores, or on a cluster."""

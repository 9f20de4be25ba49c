"""The reader and the writer of duty tables."""

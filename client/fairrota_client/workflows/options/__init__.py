"""What a workflow can be told, as plain data that checks itself."""

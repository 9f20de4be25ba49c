"""A module for each command. It calls a workflow or the client, and prints the result."""

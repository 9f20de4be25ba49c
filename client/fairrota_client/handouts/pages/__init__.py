"""The pages that are handed out. Each is one file, with no script, that fetches nothing."""

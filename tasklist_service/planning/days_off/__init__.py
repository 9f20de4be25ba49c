"""The rules for the days off, as the pattern service takes them and as the search must keep them."""

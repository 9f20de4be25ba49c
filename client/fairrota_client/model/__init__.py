"""Plans and publications as the client holds them. Nothing here calls a service or writes a file."""

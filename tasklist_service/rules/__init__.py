"""One module for each hard rule and each aim. `book` finds them; `base` says what each must offer."""

"""One file for each step: widgets and layout, no computing."""

"""Navigation and theme."""

"""Where each incident was."""

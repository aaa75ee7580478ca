"""The Districts page."""

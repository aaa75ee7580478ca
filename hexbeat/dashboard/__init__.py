"""The widgets that the pages are made of. They are no part of the Python API."""

__all__: list[str] = []

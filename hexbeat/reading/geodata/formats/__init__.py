"""One reader for each kind of GIS file."""

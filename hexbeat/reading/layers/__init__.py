"""Layers of shapes with their attributes, from GIS files of all kinds."""

from hexbeat.reading.layers.files import PARTS_OF_SHAPEFILE, head_of, layers_of
from hexbeat.reading.layers.layer import Layer
from hexbeat.reading.layers.systems import in_degrees, lacks_system

__all__ = ["PARTS_OF_SHAPEFILE", "Layer", "head_of", "in_degrees", "lacks_system", "layers_of"]

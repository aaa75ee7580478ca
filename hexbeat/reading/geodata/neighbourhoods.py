"""The fixed areas by which a comparison tells who gains and who loses."""

from pathlib import Path

import numpy as np
import shapely

from hexbeat.common.text import quoted
from hexbeat.reading.geodata.content import Areas
from hexbeat.reading.geodata.features import POLYGONS, choose_layer, read_layers
from hexbeat.reading.geodata.names import name_column, names_from
from hexbeat.reading.incidents.terms import Terms

_NEIGHBOURHOOD = Terms(
    "neighbo* nhood hood ward* communit* quarter* suburb* borough* *stadtteil* *viertel* barrio*"
    " quartier* buurt* wijk*"
)


def read_neighbourhoods(path: Path, crs: str | None = None) -> Areas:
    """Polygons that share their name are the parts of one."""
    layer = choose_layer(read_layers(path, crs), POLYGONS, _NEIGHBOURHOOD, path.name)
    column = name_column(layer.table, _NEIGHBOURHOOD)
    texts = layer.table[column].tolist() if column else [str(n + 1) for n in range(len(layer))]
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names_from(texts, "Neighbourhood")):
        rows.setdefault(name, []).append(row)
    naming = f"named by the column {quoted(column)}" if column else "numbered in the order"
    return Areas(
        name=path.name,
        notes=(*layer.notes, f"Neighbourhoods are {naming} of {path.name}."),
        names=tuple(rows),
        shapes=np.array([shapely.union_all(layer.shapes[parts]) for parts in rows.values()]),
    )

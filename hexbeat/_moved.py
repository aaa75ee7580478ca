"""Released modules that have moved. Each old name imports as the very module that it became."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "charts": "results.charts",
    "comparison": "results.comparison",
    "compiling": "common.compiling",
    "demo": "building.demo",
    "districts": "results.plans",
    "districts.naming": "results.plans.lineage",
    "editing": "work.editing",
    "effort": "model.effort",
    "exports": "results.exports",
    "figures": "common.figures",
    "jobs": "background.jobs",
    "locations": "common.locations",
    "maps": "results.maps",
    "presets": "model.presets",
    "reading.geodata.areas": "reading.geodata.overlay",
    "reading.geodata.instance": "reading.geodata.instances.folder",
    "reading.geodata.instance_files": "reading.geodata.instances.files",
    "reading.geodata.instance_grid": "reading.geodata.instances.grid",
    "reading.geodata.numbers": "reading.geodata.instances.numbers",
    "reading.geodata.osm": "reading.geodata.roads.osm",
    "reading.geodata.osm_extract": "reading.geodata.roads.osm_extract",
    "reading.geodata.osm_tags": "reading.geodata.roads.osm_tags",
    "reading.geodata.road_classes": "reading.geodata.roads.classes",
    "reading.geodata.road_columns": "reading.geodata.roads.columns",
    "reading.geodata.road_lines": "reading.geodata.roads.lines",
    "reading.geodata.window": "reading.geodata.roads.window",
    "reading.incidents.coordinates": "reading.incidents.place.coordinates",
    "reading.incidents.date_parts": "reading.incidents.time.date_parts",
    "reading.incidents.day_order": "reading.incidents.time.day_order",
    "reading.incidents.degrees": "reading.incidents.place.degrees",
    "reading.incidents.durations": "reading.incidents.time.durations",
    "reading.incidents.layouts": "reading.incidents.time.layouts",
    "reading.incidents.positions": "reading.incidents.place.positions",
    "reading.incidents.projections": "reading.incidents.place.projections",
    "reading.incidents.reading": "reading.incidents.result",
    "reading.incidents.stamps": "reading.incidents.time.stamps",
    "reading.incidents.strays": "reading.incidents.place.strays",
    "reading.incidents.times": "reading.incidents.time.times",
    "reading.incidents.zones": "reading.incidents.time.zones",
    "scenario": "model.scenario",
    "study_data": "model.study_data",
    "sweeps": "background.sweeps",
    "text": "common.text",
    "work.building": "work.updating",
    "work.planning": "work.optimising",
}
"""Within `hexbeat`. A package takes its modules along, but for those that are listed."""


def _home(name: str) -> str | None:
    package, *parts = name.split(".")
    if package == __package__:
        for depth in range(len(parts), 0, -1):
            if moved := _MOVED.get(".".join(parts[:depth])):
                return ".".join([package, moved, *parts[depth:]])
    return None


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        home = _home(name)
        return ModuleSpec(name, self, loader_state=home) if home else None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def keep_old_names() -> None:
    # First, or a moved package's modules would be loaded a second time under their old names.
    sys.meta_path.insert(0, _Forwarder())

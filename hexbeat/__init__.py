"""The application: reading files, studies, jobs, maps, reports and the command line.

The names below are its public API. Each is imported on first use, so that a command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hexbeat._moved import keep_old_names

if TYPE_CHECKING:
    from districting import InputError, PlanSettings
    from hexbeat.background.sweeps import Costs, Sweep, run_sweep, sweep_table
    from hexbeat.model.effort import Effort
    from hexbeat.model.presets import preset_settings
    from hexbeat.model.scenario import Scenario
    from hexbeat.reading import ColumnMapping
    from hexbeat.results.comparison import ComparisonSettings
    from hexbeat.studies import Study
    from hexbeat.work import (
        compare,
        export,
        fleet,
        import_plan,
        new_demo,
        new_from_instance,
        new_study,
        simulate,
        solve,
    )
    from hexbeat.work.editing import Editor
    from simulation import SimulationSettings, Standard

__all__ = [
    "ColumnMapping",
    "ComparisonSettings",
    "Costs",
    "Editor",
    "Effort",
    "InputError",
    "PlanSettings",
    "Scenario",
    "SimulationSettings",
    "Standard",
    "Study",
    "Sweep",
    "compare",
    "export",
    "fleet",
    "import_plan",
    "new_demo",
    "new_from_instance",
    "new_study",
    "preset_settings",
    "run_sweep",
    "simulate",
    "solve",
    "sweep_table",
]

_HOMES = {
    "ColumnMapping": "hexbeat.reading",
    "ComparisonSettings": "hexbeat.results.comparison",
    "Editor": "hexbeat.work.editing",
    "Scenario": "hexbeat.model.scenario",
    "Study": "hexbeat.studies",
    "preset_settings": "hexbeat.model.presets",
    **dict.fromkeys(["SimulationSettings", "Standard"], "simulation"),
    **dict.fromkeys(["InputError", "PlanSettings"], "districting"),
    **dict.fromkeys(["Costs", "Sweep", "run_sweep", "sweep_table"], "hexbeat.background.sweeps"),
}

keep_old_names()


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "hexbeat.work")), name)

"""What can be done to a study. Commands call these at once, and jobs in a worker."""

from hexbeat.model.effort import EXACT, INTERACTIVE, Effort
from hexbeat.work.creating import new_demo, new_from_instance, new_study
from hexbeat.work.importing import (
    import_plan,
    read_candidates,
    set_staffing,
    set_tables,
    set_traffic,
    staffing_template,
    traffic_template,
)
from hexbeat.work.optimising import rules_of, solve, violations
from hexbeat.work.presenting import compare, compared_names, export
from hexbeat.work.simulating import hold_out, simulate, unsimulated
from hexbeat.work.sizing import fleet
from hexbeat.work.updating import build_draft, read_draft, store

__all__ = [
    "EXACT",
    "INTERACTIVE",
    "Effort",
    "build_draft",
    "compare",
    "compared_names",
    "export",
    "fleet",
    "hold_out",
    "import_plan",
    "new_demo",
    "new_from_instance",
    "new_study",
    "read_candidates",
    "read_draft",
    "rules_of",
    "set_staffing",
    "set_tables",
    "set_traffic",
    "simulate",
    "solve",
    "staffing_template",
    "store",
    "traffic_template",
    "unsimulated",
    "violations",
]

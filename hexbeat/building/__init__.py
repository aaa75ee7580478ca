"""From incidents and a planner's geographic files to the data of a study."""

from hexbeat.building.files import build_study_data

__all__ = ["build_study_data"]

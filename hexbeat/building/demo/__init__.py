"""A synthetic city, generated from a seed: nothing in it is real."""

from hexbeat.building.demo.study import DEMO_NAME, demo_incidents_csv, demo_study_data

__all__ = ["DEMO_NAME", "demo_incidents_csv", "demo_study_data"]

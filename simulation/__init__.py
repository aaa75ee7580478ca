"""Replays incidents against a plan."""

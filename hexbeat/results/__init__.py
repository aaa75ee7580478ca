"""What a planner reads: plans with their names, maps, charts, comparisons and exported files."""

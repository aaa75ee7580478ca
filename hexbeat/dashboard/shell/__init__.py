"""What surrounds the pages: the bar, the open study, its scenarios and its jobs."""

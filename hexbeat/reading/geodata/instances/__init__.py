"""Instance folders: the prepared matrices that the paper's own program reads."""

"""What a study is made of: its data, its scenarios, and the questions put to the optimiser."""

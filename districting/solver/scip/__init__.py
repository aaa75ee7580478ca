"""What is handed to SCIP."""

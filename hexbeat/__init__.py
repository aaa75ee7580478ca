"""The application: reading files, studies, jobs, maps, reports and the command line."""

"""Work in other processes: single jobs, and sweeps of many cases."""

"""One run of the simulation, from event to event. `loop.py` is the place to start reading."""

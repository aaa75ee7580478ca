"""How long trips take in each hour of the week: from a table, sample routes or the records."""

from simulation.traffic.choice import choose_traffic
from simulation.traffic.fit import fit_traffic
from simulation.traffic.model import Traffic
from simulation.traffic.tables import traffic_from_routes, traffic_from_table

__all__ = ["Traffic", "choose_traffic", "fit_traffic", "traffic_from_routes", "traffic_from_table"]

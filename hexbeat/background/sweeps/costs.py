"""What stations and vehicles cost."""

import pandas as pd

from districting.settings import Settings, setting

_HOURS_A_YEAR = 365 * 24


class Costs(Settings):
    """In any one currency."""

    station_cost: float = setting(
        label="Cost of a station a year",
        help="Building and upkeep, without vehicles and crews. In any currency.",
        ge=0,
        le=1e15,
    )
    vehicle_hour_cost: float = setting(
        label="Cost of a vehicle-hour",
        help="One vehicle on duty for an hour, with its crew. In the same currency.",
        ge=0,
        le=1e15,
    )

    @property
    def vehicle_year(self) -> float:
        """The cost of one vehicle on duty round the clock."""
        return _HOURS_A_YEAR * self.vehicle_hour_cost

    def a_year(self, stations: pd.Series, vehicles: pd.Series) -> pd.Series:
        """`vehicles` is the mean number on duty."""
        return stations * self.station_cost + vehicles * self.vehicle_year

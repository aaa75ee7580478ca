"""Which column means what, from general rules on names and values."""

from hexbeat.reading.incidents.account import Account
from hexbeat.reading.incidents.guessing.details import guess_details
from hexbeat.reading.incidents.guessing.moments import guess_moments
from hexbeat.reading.incidents.guessing.position import guess_position
from hexbeat.reading.incidents.guessing.time import guess_time
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.tables import Rows

__all__ = ["guess_mapping", "guess_position"]


def guess_mapping(sample: Rows, given: ColumnMapping, account: Account) -> ColumnMapping:
    """`given`, with columns guessed where it names none. Time and position may stay open."""
    mapping = given if given.time else given.replace(time=guess_time(sample))
    if not mapping.position:
        position, crs = guess_position(sample, mapping.crs, account)
        mapping = mapping.replace(position=position, crs=crs)
    return guess_moments(sample, guess_details(sample, mapping), account)

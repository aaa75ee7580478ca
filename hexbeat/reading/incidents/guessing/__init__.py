"""Which column means what, from general rules on names and values."""

from hexbeat.reading.incidents.account import Account
from hexbeat.reading.incidents.columns import NO_POSITION
from hexbeat.reading.incidents.guessing.details import guess_details
from hexbeat.reading.incidents.guessing.labels import guess_area, guess_labels
from hexbeat.reading.incidents.guessing.moments import guess_moments, later_times, point_out_unused
from hexbeat.reading.incidents.guessing.position import guess_position
from hexbeat.reading.incidents.guessing.span_checks import guess_spans
from hexbeat.reading.incidents.guessing.time import guess_time
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.place.coordinates import parse_pairs
from hexbeat.reading.tables import Rows

__all__ = ["guess_mapping", "guess_position"]


def guess_mapping(sample: Rows, given: ColumnMapping, account: Account) -> ColumnMapping:
    """`given`, with columns guessed where it names none. Time and position may stay open."""
    mapping = given if given.time else given.replace(time=guess_time(sample))
    mapping = guess_details(sample, _place(sample, mapping, account))
    lags = later_times(sample, mapping)
    mapping = guess_spans(sample, guess_moments(sample, mapping, lags), lags, account)
    point_out_unused(mapping, lags, account)
    return guess_labels(sample, mapping)


def _place(sample: Rows, mapping: ColumnMapping, account: Account) -> ColumnMapping:
    """With its position; or with its area, where it has no position."""
    if mapping.position == NO_POSITION:
        area = guess_area(sample) if mapping.area is None else mapping.area
        return mapping.replace(position=(), area=area)
    if mapping.columns("position"):
        return mapping
    position, crs = guess_position(sample, mapping.crs, account)
    if mapping.area and position and not parse_pairs(sample, position).usable.any():
        position = ()
    area = guess_area(sample) if mapping.area is None and not position else mapping.area
    return mapping.replace(position=position, crs=crs, area=area)

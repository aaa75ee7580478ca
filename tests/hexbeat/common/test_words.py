from dataclasses import replace

import pytest

from hexbeat.common.words import words_for
from tests.hexbeat.towns import town


@pytest.mark.parametrize(
    ("ours", "for_beats"),
    [
        ("Number of stations (p)", "Number of beats (p)"),
        ("District shape", "Beat shape"),
        ("Stations and districts", "Beats"),
        ("Add today's stations or districts.", "Add today's beats."),
        ("2 cells are far from the station.", "2 cells are far from the centre."),
        ("Its station, and its station's area.", "Its centre, and its beat's area."),
        ("at least 1 on duty at each station.", "at least 1 on duty in each beat."),
        ("The district “old station” differs.", "The beat “old station” differs."),
        ("Give --stations, or Station 4 of stations.csv.", None),
    ],
)
def test_our_words_become_those_of_beats_and_hers_stay(ours, for_beats):
    region = town().region
    assert words_for(region).say(ours) == ours
    assert words_for(replace(region, service="patrol")).say(ours) == (for_beats or ours)

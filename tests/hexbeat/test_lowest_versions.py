"""What sets the lower bounds of some libraries in pyproject.toml."""

import pytest

from hexbeat.reading import read_table
from tests.hexbeat.outcomes import pair
from tests.hexbeat.results.exports.test_tables import workbook


def test_a_name_that_looks_like_excels_own_markup_stays_text():
    """Before 3.3.5, xlsxwriter passes it on as markup."""
    name = "<r><t>A</t></r>"
    data, today, _ = pair((name, "b", "c", "d", "e"))
    assert name in {value for row in workbook(data, today)["Cells"].values for value in row}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Zgłoszenie,Długość,Szerokość,Rodzaj", "1,2,3,Pożar śmieci"),
        ("Událost,Činnost", "Požár lesního porostu,Vyproštění osob a otevření bytu"),
    ],
)
def test_central_european_text(tmp_path, header, row):
    """Before 3.5.0, charset-normalizer takes the first for Turkish."""
    (tmp_path / "calls.csv").write_text("\n".join([header, *[row] * 80]), "cp1250")
    table = read_table(tmp_path / "calls.csv")
    assert [",".join(table.columns), ",".join(table.iloc[0])] == [header, row]

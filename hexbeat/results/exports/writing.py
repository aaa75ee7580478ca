"""Picks the writer for a format, and saves what it gives."""

from collections.abc import Sequence
from pathlib import Path

from districting import InputError, Plan
from hexbeat.common.text import safe_file_name
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison import Checks, Comparison, compare
from hexbeat.results.exports.formats import FORMATS
from hexbeat.results.exports.subject import Subject
from hexbeat.results.exports.tables import csv_bytes
from hexbeat.studies.disk import replacing
from hexbeat.studies.errors import writing


def export(
    data: StudyData,
    scenarios: Scenario | Sequence[Scenario],
    out_path: Path | str,
    *,
    view: str = "districts",
    baseline: Scenario | str | None = None,
    among: Sequence[Plan] = (),
    title: str | None = None,
    brief: bool = False,
    run_order: bool = False,
    changes: bool = False,
    comparison: Comparison | None = None,
) -> Path:
    """Write `export_bytes` in the format of the path's extension. A file already there is
    replaced only once the new one is whole."""
    path = Path(out_path)
    content = export_bytes(
        data,
        scenarios,
        path.suffix,
        view=view,
        baseline=baseline,
        among=among,
        title=title,
        brief=brief,
        run_order=run_order,
        changes=changes,
        comparison=comparison,
    )
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(content)
    return path


def export_bytes(
    data: StudyData,
    scenarios: Scenario | Sequence[Scenario],
    extension: str,
    *,
    view: str = "districts",
    baseline: Scenario | str | None = None,
    among: Sequence[Plan] = (),
    title: str | None = None,
    brief: bool = False,
    run_order: bool = False,
    changes: bool = False,
    comparison: Comparison | None = None,
) -> bytes:
    """One scenario, or the comparison of several, in one of `FORMATS`.

    `view` is one of `VIEWS`, for images. `baseline` and `among` are as for `compare`. `title`
    heads an image or a report in place of the scenarios' names. `brief` gives the one page for a
    chief. In tables and GIS files, `run_order` adds who is due first, second and third, and
    `changes` keeps only the cells that change hands.
    `comparison` is that of these scenarios, if you have made it on settings of your own.
    """
    suffix = check_format(extension, brief=brief, for_dispatch=run_order or changes)
    chosen = [scenarios] if isinstance(scenarios, Scenario) else scenarios
    if view == "sites" and comparison is None and len(chosen) > 1:
        comparison = compare(data, chosen, baseline, among=among, checks=Checks(sites=True))
    subject = Subject.of(data, chosen, baseline, among, title, comparison)
    # Imported here, since matplotlib, geopandas and Altair would slow every start.
    if brief and suffix != ".html":
        from hexbeat.results.exports.brief_page import brief_bytes

        return brief_bytes(subject, suffix[1:])
    if FORMATS[suffix].group == "image":
        from hexbeat.results.exports.images import image_bytes
        from hexbeat.results.exports.views import make_sheet

        return image_bytes(make_sheet(subject, view), suffix[1:])
    if FORMATS[suffix].group == "gis":
        from hexbeat.results.exports.gis import gis_bytes

        return gis_bytes(subject, suffix, run_order=run_order, changes=changes)
    if suffix == ".csv":
        return csv_bytes(subject, run_order=run_order, changes=changes)
    if suffix == ".xlsx":
        from hexbeat.results.exports.workbook import workbook_bytes

        return workbook_bytes(subject)
    from hexbeat.results.exports.report import report_bytes

    return report_bytes(subject, brief=brief)


def file_name(scenarios: Sequence[Scenario], extension: str, view: str = "districts") -> str:
    """A name to offer a download under."""
    suffix = _suffix(extension)
    names = " vs ".join(safe_file_name(scenario.name) for scenario in scenarios)
    shows = f" - {view}" if FORMATS[suffix].group == "image" and view != "districts" else ""
    return safe_file_name(names, shows + suffix)


def check_format(extension: str, *, brief: bool = False, for_dispatch: bool = False) -> str:
    """The key in `FORMATS` of an extension that can be written."""
    suffix = _suffix(extension)
    if brief and FORMATS[suffix].group not in ("image", "report"):
        raise InputError(f"A brief cannot be a {suffix} file. End the name in .pdf or .html.")
    if for_dispatch and FORMATS[suffix].group not in ("gis", "table"):
        raise InputError(
            "A run order or a list of changes is a table. End the name in .csv, .xlsx or .gpkg."
        )
    return suffix


def _suffix(extension: str) -> str:
    suffix = "." + extension.lower().lstrip(".")
    suffix = {".htm": ".html", ".json": ".geojson"}.get(suffix, suffix)
    if suffix == ".shp":
        raise InputError("A shapefile is several files. End the name in .zip to get them as one.")
    if suffix not in FORMATS:
        problem = (
            f"{suffix} is not a format to export in"
            if suffix != "."
            else "The name has no extension"
        )
        raise InputError(f"{problem}. End the name in one of: {', '.join(FORMATS)}.")
    return suffix

"""Data: the planner's files, how they were read, and the demand in them."""

from hexbeat.dashboard import data_files, data_overview, layout

layout.heading("Data", "Your files, how they were read, and where and when incidents happen.")
study = layout.require_study()
if study.has_data:
    OVERVIEW, FILES = "Overview", "Change the files"
    opened, tab = layout.tab(
        [OVERVIEW, FILES],
        key=f"data.{study.id}.{study.version}",
        default=FILES if study.draft.changed else OVERVIEW,
    )
    with tab:
        (data_overview if opened == OVERVIEW else data_files).draw(study)
else:
    data_files.draw(study)

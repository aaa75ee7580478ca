"""Data: the planner's files, how they were read, and the demand in them."""

from hexbeat.dashboard.data import data_files, data_overview, station_placer
from hexbeat.dashboard.shell import layout, next_step

layout.heading("Data", "Your files, how they were read, and where and when incidents happen.")
study = layout.require_study()
if study.has_data:
    tabs = {"Overview": data_overview.draw, next_step.FILES: data_files.draw}
    if next_step.can_place(study):
        tabs[next_step.PLACING] = station_placer.draw
    opened, tab = layout.tab(
        list(tabs),
        key=f"data.{study.id}.{study.version}",
        default=next_step.FILES if study.draft.changed else "Overview",
    )
    with tab:
        tabs[opened](study)
else:
    data_files.draw(study)

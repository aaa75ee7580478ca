"""A place to drop files, which hands them on once and then lets go of them."""

from collections.abc import Callable, Sequence

import streamlit as st

from districting import InputError
from hexbeat.dashboard.widgets import messages, session

File = tuple[str, bytes]


def uploader(
    label: str,
    take: Callable[[list[File]], object],
    *,
    key: str,
    suffixes: Sequence[str],
    help: str | None = None,
    many: bool = False,
    disabled: bool = False,
) -> None:
    """Call `take` with each file's name and content. If it refuses them, say why."""
    with st.container(key=f"upload-{key}", gap="xsmall"):
        given = st.file_uploader(
            label,
            list(suffixes),
            accept_multiple_files=many,
            key=f"upload.{key}.{session.revision(key)}",
            help=help,
            disabled=disabled,
        )
        if refusal := st.session_state.pop(f"refusal.{key}", None):
            messages.error(refusal)
        if not given:
            return
        files = given if isinstance(given, list) else [given]
        with st.spinner("Checking the file"):
            session.revise(key)
            try:
                take([(file.name, file.getvalue()) for file in files])
            except InputError as fault:
                st.session_state[f"refusal.{key}"] = str(fault)
        st.rerun()

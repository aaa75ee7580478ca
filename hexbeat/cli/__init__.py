"""The `hexbeat` command."""

import inspect
import io
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

__all__ = ["main"]

# Each command's module, and its line in the help. Only the command that runs is imported.
_COMMANDS = {
    "inspect": ("reading", "Show how a file of incidents is read."),
    "new": ("data", "Start a study from files, an instance folder or the demo."),
    "solve": ("solving", "Find station sites and districts."),
    "import": ("scenarios", "Add a plan that was made elsewhere."),
    "simulate": ("simulating", "Replay the incidents against a plan."),
    "records": ("trust", "Show the fleet and clock in the records, and check the simulation."),
    "fleet": ("sizing", "Find the fewest vehicles that meet a standard."),
    "compare": ("presenting", "Say which scenario is better, by how much and how surely."),
    "export": ("presenting", "Write a map, GIS file, table or report."),
    "sweep": ("sweeping", "Try many plans: more stations, more even work, the cheapest mix."),
    "list": ("scenarios", "List a study's scenarios."),
    "copy": ("scenarios", "Copy a scenario."),
    "rename": ("scenarios", "Rename a scenario."),
    "delete": ("scenarios", "Delete a scenario."),
    "pack": ("studies", "Write a study as one file."),
    "unpack": ("studies", "Make a study's folder from such a file."),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, summary = _COMMANDS[cmd_name]
        command = getattr(import_module(f"{__name__}.{module}"), f"{cmd_name}_command")
        return _introduced(command, summary)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in _COMMANDS.items()])

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a Windows code page has no δ
                stream.reconfigure(errors="backslashreplace")
        return super().main(*args, **kwargs)


def _introduced(command: click.Command, summary: str) -> click.Command:
    if not (command.help or "").startswith(summary):
        command.help = f"{summary}\n\n{inspect.cleandoc(command.help or '')}"
    return command


@click.group(
    "hexbeat",
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    metavar="N",
    help="The dashboard's port.  [default: the first free one from 8501]",
)
@click.option(
    "--address",
    default="127.0.0.1",
    show_default=True,
    help="Where the dashboard listens. It has no log-in of its own.",
)
@click.option(
    "--host",
    "hosts",
    multiple=True,
    metavar="NAME",
    help="A name by which browsers reach the dashboard, such as that of a proxy.",
)
@click.option(
    "--studies",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder of the dashboard's studies.  [default: in your data folder]",
)
@click.option("--no-browser", is_flag=True, help="Do not open the dashboard in a browser.")
@click.option("--json", "as_json", is_flag=True, hidden=True)
@click.version_option(package_name="hexbeat")
@click.pass_context
def main(
    ctx: click.Context,
    port: int | None,
    address: str,
    hosts: tuple[str, ...],
    studies: Path | None,
    no_browser: bool,
    as_json: bool,
) -> None:
    """Station sites and districts for police, fire and ambulance services.

    Without a command, start the dashboard. STUDY is a folder, and NAME a scenario in it.
    """
    ctx.meta["json"] = as_json
    if ctx.invoked_subcommand is None:
        from hexbeat.cli.launcher import launch

        launch(port, address, hosts, studies, open_browser=not no_browser)

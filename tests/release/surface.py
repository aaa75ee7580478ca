"""What a program can rely on in a checkout, as JSON.

To record a release, run this file from that release's folder, with the folder on PYTHONPATH.
"""

import inspect
import json
import pkgutil
import shlex
import tempfile
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import click
from click.testing import CliRunner

from hexbeat.cli import main
from tests.hexbeat.towns import incidents_csv, stations_geojson

PACKAGES = ("districting", "simulation", "hexbeat")
COMMANDS = (
    "inspect march.csv",
    "new town --incidents march.csv --stations stations.geojson --resolution 8",
    "solve town three -p 3",
    "simulate town three --runs 2 --vehicles 8",
    "compare town current three --simulate",
    "export town three plan.csv",
    "import town theirs plan.csv",
    "sweep town -p 2 --simulate --runs 2 --processes 1",
    "copy town three four",
    "rename town four five",
    "delete town five",
    "list town",
    "pack town town.hexbeat",
    "unpack town.hexbeat other",
)
KEYED_BY_DATA = ("assignment",)


def arguments(function):
    """Such as `study name= * start=`: a default shows as `=`, and after `*` go keywords only."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    words = []
    for each in parameters:
        if each.kind in (each.VAR_POSITIONAL, each.KEYWORD_ONLY) and "*" not in words:
            words.append("*")
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD) and each.name != "self":
            words.append(each.name + ("" if each.default is each.empty else "="))
    return " ".join(words)


def is_ours(thing):
    return getattr(thing, "__module__", "").partition(".")[0] in PACKAGES


def described(thing):
    """The arguments of a thing under "", and those of a class's members under their names."""
    found = {"": arguments(thing) if callable(thing) and is_ours(thing) else None}
    if inspect.isclass(thing):
        for owner in filter(is_ours, thing.__mro__):
            for name in [*vars(owner), *vars(owner).get("__annotations__", ())]:
                if not name.startswith(("_", "model_")):
                    member = getattr(thing, name, None)
                    is_method = inspect.isfunction(member) or inspect.ismethod(member)
                    found[name] = arguments(member) if is_method else None
    return found


def public_names():
    """Each package's `__all__`. A thing that several offer is described under the first."""
    names, seen = {}, set()
    inner = (pkgutil.walk_packages(import_module(top).__path__, f"{top}.") for top in PACKAGES)
    for package in [*PACKAGES, *(each.name for walk in inner for each in walk if each.ispkg)]:
        module = import_module(package)
        for name in getattr(module, "__all__", ()):
            thing = getattr(module, name)
            names[f"{package}:{name}"] = {} if id(thing) in seen else described(thing)
            seen.add(id(thing))
    return names


def flags():
    """For each command its flags, each with its choices; and its arguments, in order."""
    commands = {name: main.get_command(None, name) for name in main.list_commands(None)}
    return {
        name: {
            word: sorted(map(str, getattr(each.type, "choices", ())))
            for each in command.params
            for word in (
                [*each.opts, *each.secondary_opts]
                if isinstance(each, click.Option)
                else [each.name]
            )
        }
        for name, command in {"": main, **commands}.items()
    }


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for each in value for found in key_paths(each, path)}
    if not isinstance(value, dict) or path.endswith(KEYED_BY_DATA):
        return {path}
    return {path}.union(*(key_paths(each, f"{path}.{key}") for key, each in value.items()))


def json_keys():
    """What each command prints for a synthetic town, as paths such as `.intervals.unanswered`."""
    keys = {}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("march.csv").write_bytes(incidents_csv())
        Path("stations.geojson").write_bytes(stations_geojson())
        for line in COMMANDS:
            result = CliRunner().invoke(main, [*shlex.split(line), "--json"])
            assert result.exit_code == 0, f"{line}: {result.output}"
            keys[line] = sorted(key_paths(json.loads(result.stdout)) - {""})
    return keys


def pages():
    return sorted(page.stem for page in Path("pages").glob("[a-z]*.py"))


if __name__ == "__main__":
    parts = {"names": public_names(), "flags": flags(), "keys": json_keys()}
    print("{")
    for part, entries in parts.items():
        lines = (f"  {json.dumps(key)}: {json.dumps(entry)}" for key, entry in entries.items())
        print(f' "{part}": {{', ",\n".join(lines), " },", sep="\n")
    print(f' "pages": {json.dumps(pages())}\n}}')

"""A run's folder, and the call of ismbox-analyse on it."""

from __future__ import annotations

import json
import math
import re
import subprocess
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TextIO

import h5py

from .averages import Averages
from .records import read_record
from .tables import ReportError, Table, require_size

SETTING = re.compile(r'^\s*([\w-]+)\s*=\s*(?:"(.*?)"|([^#\n]*))[ \t]*(?:#(.*))?$', re.MULTILINE)
FOLDERS = re.compile(r"""^([^=\n]*=[ \t]*(["']))/(?:[^\n]*/)?(?=[^/\n]*\2)""", re.MULTILINE)


def printable(text: object) -> str:
    """A name with a replacement mark for each control character or byte that is not UTF-8."""
    return "".join(c if c.isprintable() else "\ufffd" for c in str(text))


class Setting(NamedTuple):
    value: str
    unit: str


@dataclass
class Run:
    folder: Path
    number: int  # Counts from 0, and chooses the run's style in every figure.
    name: str
    history: Table
    config: str
    snapshot_times: dict[Path, float]
    analysis_folder: Path | None = None
    analysis: dict[str, Any] = field(default_factory=dict)  # analysis.json.
    summary: dict[str, Any] = field(default_factory=dict)  # summary.json.
    frames: list[Path] = field(default_factory=list)
    window: tuple[float, float] = (0, 0)  # For means over the history, in Myr.
    averages: Averages | None = None

    @property
    def is_remnant(self) -> bool:
        return "radius_pc" in self.history

    @property
    def is_uniform(self) -> bool:
        """Whether it is a periodic box, which has no mid-plane."""
        return self.analysis.get("medium", self.setting("medium")) == "uniform"

    @property
    def has_field(self) -> bool:
        return self.has_field_history or self.has_analysed_field

    @property
    def has_field_history(self) -> bool:
        return "rms_field_ug" in self.history and bool((self.history["rms_field_ug"] > 0).any())

    @property
    def has_analysed_field(self) -> bool:
        return (self.analysis.get("rms_field_ug") or 0) > 0

    @cached_property
    def settings(self) -> dict[str, Setting]:
        lines = SETTING.findall(self.config)
        return {key: Setting(printable(text or bare.strip()),
                             printable(unit.strip()) * ("|" not in unit))
                for key, text, bare, unit in lines}

    @property
    def program(self) -> str:
        heading = re.search(r"^# The settings of a run of (\S+)", self.config, re.MULTILINE)
        return heading[1] if heading else ""

    def setting(self, key: str) -> str:
        return self.settings[key].value if key in self.settings else ""

    def number_set(self, key: str) -> float:
        """NaN for a setting that is absent or no number."""
        try:
            return float(self.setting(key))
        except ValueError:
            return math.nan

    @property
    def resolution(self) -> float | None:
        spacing = self.analysis.get("resolution_pc") or self.number_set("resolution")
        return spacing if spacing > 0 else None

    @property
    def size(self) -> list[float]:
        """In pc. NaN if neither a snapshot nor the settings give it."""
        if self.analysis:
            return [cells * self.analysis["resolution_pc"] for cells in self.analysis["grid"]]
        width, length, height = map(self.number_set, ("width", "length", "height"))
        return [width, length if length > 0 else width, height]

    @property
    def area(self) -> float:
        """In kpc²."""
        return self.size[0] * self.size[1] / 1e6

    def table(self, name: str) -> Table:
        """One of the tables of the analysis."""
        if self.analysis_folder is None:
            return Table(self.folder, {})
        return Table.read(self.analysis_folder / f"{name}.csv")

    def views(self) -> h5py.File:
        assert self.analysis_folder is not None
        return h5py.File(self.analysis_folder / "views.h5", "r")


def snapshot_time(path: Path) -> float:
    try:
        with h5py.File(path, "r") as snapshot:
            return float(snapshot["simulation_parameters"].attrs["current_time"])
    except OSError as error:
        raise ReportError(f"{path} cannot be read: {error}") from error
    except (KeyError, TypeError, ValueError) as error:
        raise ReportError(f"{path} is not a snapshot: {error}") from error


def read_config(folder: Path, snapshots: list[Path]) -> str:
    """config.toml, or else a snapshot's copy of it."""
    if (folder / "config.toml").exists():
        require_size(folder / "config.toml", 1)
        return (folder / "config.toml").read_text(encoding="utf-8-sig", errors="replace")
    for path in snapshots[:1]:
        with h5py.File(path, "r") as snapshot:
            if "ismbox/settings" in snapshot:
                return bytes(snapshot["ismbox/settings"][()]).decode(errors="replace")
    return ""


def without_folders(config: str) -> str:
    """With only the file's name for each absolute path, as reports get published."""
    return FOLDERS.sub(r"\1", config)


def read_summary(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    require_size(path, 1)
    try:
        return dict(json.loads(path.read_bytes()))
    except (ValueError, TypeError) as error:
        raise ReportError(f"{path} cannot be read: {error}") from error


def open_runs(folders: list[Path]) -> list[Run]:
    names = [folder.resolve().name for folder in folders]
    runs = []
    for number, (folder, name) in enumerate(zip(folders, names)):
        if not folder.is_dir():
            raise ReportError(f"{folder} is not a folder")
        history = read_record(folder / "history.csv")
        times = {path: snapshot_time(path) for path in sorted(folder.glob("snapshot_*.h5"))}
        if not len(history["time_myr"]) and not times:
            raise ReportError(f"{folder} holds no run: it has no history.csv and no snapshot")
        label = name if names.count(name) == 1 else f"{name} ({number + 1})"
        config = without_folders(read_config(folder, list(times)))
        runs.append(Run(folder, number, printable(label), history, config, times,
                        summary=read_summary(folder / "summary.json"),
                        frames=sorted(folder.glob("slices/step_*.h5"))))
    return runs


def read_averages(run: Run, since: float | None, until: float | None) -> None:
    """Sets the run's window too: the later half of its history, unless it is chosen."""
    times = run.history["time_myr"] if len(run.history) else sorted(run.snapshot_times.values())
    end = times[-1] if until is None else min(until, times[-1])
    run.window = ((times[0] + end) / 2 if since is None else max(since, times[0]), end)
    averages = Averages(run.folder / "averages.csv", run.window)
    run.averages = averages if averages.pictures else None


def default_start(run: Run, until: float | None) -> float:
    """The later half of a box's run, which leaves out the initial state; a remnant's last state."""
    times = [time for time in run.snapshot_times.values() if until is None or time <= until + 1e-9]
    if not times:
        return 0
    if run.is_remnant:
        return max(times)
    start = min([*times, *run.history["time_myr"][:1]])
    return float(start + max(times)) / 2


def analyse(run: Run, program: Path, options: list[str], out: Path, threads: int | None,
            progress: TextIO | None = None) -> None:
    """Fills in the run's analysis, reusing the one in `out` if its input has not changed."""
    command = [str(program), str(run.folder.resolve()), "--out", str(out.resolve()), *options]
    inputs = [program, *run.snapshot_times, *run.folder.glob("supernovae.csv")]
    versions = [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in inputs]
    stamp = json.dumps([options, versions])
    stamp_file, result = out / "made_from.json", out / "analysis.json"
    if not (result.exists() and stamp_file.exists() and stamp_file.read_text() == stamp):
        stamp_file.unlink(missing_ok=True)
        command += [f"--threads={threads}"] if threads else []
        done = subprocess.run(command, stdout=progress, stderr=subprocess.PIPE, text=True,
                              errors="replace")
        if done.returncode != 0:
            raise ReportError(done.stderr.strip().removeprefix("ismbox-analyse: ")
                              or f"ismbox-analyse ended with status {done.returncode}")
        stamp_file.write_text(stamp)
    run.analysis_folder = out
    run.analysis = json.loads(result.read_text(encoding="utf-8"))

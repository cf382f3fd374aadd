"""ismbox-import, from its arguments to its files."""

from __future__ import annotations

import argparse
import sys
import uuid
from pathlib import Path

import yt

from .options import Refusal, parse
from .resampling import choose_grid, resample
from .source import Source, hdf5_attributes, open_source
from .writing import PROGRAM, write_snapshot


def earlier_import(options: argparse.Namespace) -> list[Path]:
    """The snapshots in --out, if they may be replaced."""
    out: Path = options.out
    if out.exists() and not out.is_dir():
        raise Refusal(f"--out {out} is not a folder")
    found = sorted(out.glob("snapshot_*.h5"))
    inputs = {path.resolve() for path in options.files}
    if (out / "history.csv").exists() or any(
            path.resolve() in inputs
            or (hdf5_attributes(path, "ismbox") or {}).get("program") != PROGRAM.encode()
            for path in found):
        raise Refusal(f"{out} holds a run or the input, which would be lost; choose another --out")
    if found and not options.overwrite:
        raise Refusal(f"{out} holds an earlier import; give --overwrite to replace it")
    return found


def describe(source: Source) -> str:
    units = (source.data.length_unit.to("pc"), source.data.mass_unit.to("Msun"),
             source.data.time_unit.to("Myr"))
    return (f"Units: {', '.join(f'{float(unit):.6g} {unit.units}' for unit in units)}. "
            f"mu = {source.mu:g}, gamma = {source.gamma:.6g}. "
            f"z is {'periodic' if source.periodic_z else 'open'}.")


def convert(options: argparse.Namespace) -> None:
    """No snapshot takes its name until all are written."""
    earlier = earlier_import(options)
    sources = sorted((open_source(path, options) for path in options.files),
                     key=lambda each: each.time)
    for first, second in zip(sources, sources[1:]):
        if first.time == second.time:
            raise Refusal(f"{first.path} and {second.path} are both of {first.time:g} Myr")
        if first.own.get("run_id") != second.own.get("run_id"):
            raise Refusal(f"{first.path} and {second.path} come from different runs")
    grid = choose_grid(sources, options.resolution)
    print(describe(sources[0]),
          f"The grid has {' x '.join(map(str, grid.cells))} cells of {grid.spacing:.6g} pc.")
    run_id, notes = uuid.uuid4().hex[:16], sources[0].notes
    drafts = [options.out / f"snapshot_{number:05}.h5.partial" for number in range(len(sources))]
    try:
        for draft in drafts:
            source = sources.pop(0)  # So that yt can let go of its index.
            print(f"Importing {ascii(str(source.path))[1:-1]} ({source.time:.6g} Myr)", flush=True)
            fields = resample(source, grid)
            options.out.mkdir(parents=True, exist_ok=True)
            write_snapshot(draft, source, grid, fields, run_id)
        for path in earlier:
            path.unlink()
        for draft in drafts:
            draft.rename(draft.with_suffix(""))
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)
    for note in notes:
        print(f"{PROGRAM}: {note}", file=sys.stderr)


def main(arguments: list[str], programs: Path) -> int:
    yt.set_log_level("critical")
    try:
        convert(parse(arguments))
    except (Refusal, OSError) as error:
        print(f"{PROGRAM}: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print(f"{PROGRAM}: out of memory; choose a coarser --resolution", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0

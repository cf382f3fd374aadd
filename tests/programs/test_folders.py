"""Nothing of the user's in a run's folder is lost, and no run is taken for another."""

import csv
import io
import shutil

import numpy as np
import pytest

from drivers import (SMALL, assert_same_results, contents, fields, refusal, run, settings,
                     snapshots)

TABLES = ("history.csv", "averages.csv", "supernovae.csv")


@pytest.fixture(scope="module")
def crashed(tmp_path_factory):
    """A run whose tables go on to 0.75 Myr, past its checkpoint."""
    folder = tmp_path_factory.mktemp("crashed") / "run"
    run(*SMALL, "--until", 0.75, "--checkpoint-every", 0.375, "--out", folder)
    (folder / "checkpoint.previous.h5").replace(folder / "checkpoint.h5")
    return folder


def cells_of(text):
    return list(csv.reader(io.StringIO(text)))


def joined(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode()


def annotated(text):
    header, first, rest = text.split("\n", 2)
    return f"My run\n# 20 °C\n\n{header}\n# start\n{first}\n,,,\n{rest}# end".encode("latin-1")


def rounded(text):
    return joined([f"{float(cell):.5g}" if cell[-1].isdigit() and cell[0] in "-0123456789" else cell
                   for cell in row] for row in cells_of(text))


EDITS = {
    "comments": annotated,
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "crlf and bom": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "quoted": lambda text: joined(cells_of(text), quoting=csv.QUOTE_ALL),
    "rounded": rounded,
    "own columns": lambda text: joined([n or "", *row, "a, b" if n else "note"]
                                       for n, row in enumerate(cells_of(text))),
    "newest first": lambda text: joined(cells_of(text)[:1] + cells_of(text)[:0:-1]),
    "broken off": lambda text: text.encode() + b"0.8",
    "power cut": lambda text: text.encode() + bytes(100),
}


def values(path, names):
    lines = [line for line in path.read_text("latin-1").splitlines()
             if "," in line and line.strip(",")]
    rows = sorted([float(row[name]) for name in names] for row in csv.DictReader(lines))
    return np.array(rows)


@pytest.mark.parametrize("edit", EDITS)
def test_a_table_that_was_touched_keeps_every_row(finished, crashed, out, edit):
    shutil.copytree(crashed, out)
    for name in TABLES:
        (out / name).write_bytes(EDITS[edit]((out / name).read_text()))
    assert run("--resume", "--until", 1, "--out", out).stderr == ""
    for name, key in zip(TABLES, ("energy_erg", "z_pc", "number")):
        assert values(out / name, ("time_myr", key)) == pytest.approx(
            values(finished / name, ("time_myr", key)), rel=1e-4 if edit == "rounded" else 0)
        if edit == "comments":
            assert all(note in (out / name).read_bytes()
                       for note in (b"My run\n", b"# 20 \xb0C\n", b"# start\n", b"# end\n"))


def test_what_is_cut_is_kept_and_rows_that_the_user_took_out_stay_out(finished, crashed, out):
    shutil.copytree(crashed, out)
    header, *rows = (out / "history.csv").read_text().splitlines(keepends=True)
    (out / "history.csv").write_text("".join([header, *rows[2:]]))
    assert "history.csv lacks rows" in run("--resume", "--until", 1, "--out", out).stderr
    whole = (finished / "history.csv").read_text().splitlines(keepends=True)
    assert (out / "history.csv").read_text() == "".join([header, *whole[3:]])
    assert (out / "history.csv.superseded").read_text() == "".join([header, *rows[4:]])


@pytest.mark.parametrize("edit, cause", [
    (lambda text: text.replace(",", ";").replace(".", ","), "csv:1: commas do not separate"),
    (lambda text: text.replace(",", "\t"), "csv:1: commas do not separate"),
    (lambda text: text.replace("\n0.125,", '\n"0,125",'), 'time_myr is "0,125"'),
    (lambda text: text.split("\n", 1)[1], "no header"),
    (lambda text: text.replace("\n0.125,", "\n\0\0.125,"), "zero bytes"),
    (lambda text: "PK\3\4" + text, "workbook")])
def test_a_table_that_cannot_be_followed_is_refused_with_nothing_changed(crashed, out, edit, cause):
    shutil.copytree(crashed, out)
    (out / "averages.csv").write_text(edit((out / "averages.csv").read_text()))
    before = contents(out)
    message = refusal("--resume", "--until", 1, "--out", out)
    assert "averages.csv" in message and cause in message
    assert contents(out) == before


@pytest.mark.parametrize("name, limit", [("history.csv", 512), ("config.toml", 1)])
def test_a_file_past_its_limit_is_refused(crashed, out, name, limit):
    shutil.copytree(crashed, out)
    with open(out / name, "ab") as file:
        file.truncate(1 << 30)
    assert f"{name}: is larger than the limit of {limit} MiB" in refusal(
        "--resume", "--until", 1, "--out", out)
    assert (out / name).stat().st_size == 1 << 30


def test_a_config_in_the_runs_own_folder_is_kept(finished, out):
    out.mkdir()
    mine = "# My model\nuntil = 0.5\n"
    (out / "config.toml").write_text(mine)
    flags = (*SMALL, "--config", out / "config.toml", "--out", out)
    assert "no run to resume" in refusal("--resume", "--out", out)
    assert "config.original.toml" in run(*flags).stdout
    assert "holds another run" in refusal(*flags)
    run(*flags, "--overwrite")
    assert [path.read_text() for path in out.glob("config.*.toml")] == [mine]

    noted = (out / "config.toml").read_text().replace("until = 0.5", "until = 1  # Longer\n#")
    (out / "config.toml").write_text(noted)
    run(*flags, "--resume")
    assert (out / "config.original-2.toml").read_text() == noted
    assert (out / "history.csv").read_text() == (finished / "history.csv").read_text()


def test_a_config_notices_that_its_parent_has_moved_on(tmp_path):
    parent, child, again = (tmp_path / name for name in ("parent", "child", "again"))
    run(*SMALL, "--until", 0.25, "--out", parent)
    run("--from", parent / "checkpoint.h5", "--until", 0.75, "--out", child)
    repeat = ("--config", child / "config.toml", "--out", again, "--overwrite")
    run(*repeat)
    assert_same_results(child, again)
    run("--resume", "--until", 0.5, "--out", parent)
    assert "is now at 0.5 Myr" in refusal(*repeat)
    run(*repeat, "--from-state", "auto")
    assert settings(again)["from-state"] != settings(child)["from-state"]

    old = (child / "config.toml").read_text().replace("\nfrom-state", "\n#").split("\n", 1)[1]
    (child / "config.toml").write_text("# The settings of a run of ismbox-wsw 0.1.0.\n" + old)
    assert "does not say which state" in run(*repeat).stderr


def test_the_first_command_resumes_after_the_folders_have_moved(tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    run(*SMALL, "--until", 0.25, "--out", here / "parent")
    run(*SMALL, "--seed", 2, "--until", 0.25, "--out", here / "other")
    flags = ("--from", "parent/checkpoint.h5", "--out", "child")
    run(*flags, "--until", 0.5, cwd=here)
    run("--resume", "--until", 0.375, "--out", here / "parent")
    here.rename(there)
    assert "another run" in refusal("--from", "other/checkpoint.h5", "--out", "child", "--resume",
                                    cwd=there)
    run(*flags, "--until", 0.625, "--resume", cwd=there)
    assert settings(there / "child")["from"] == str(there / "parent" / "checkpoint.h5")
    shutil.rmtree(there / "parent")
    run(*flags, "--until", 0.75, "--resume", cwd=there.rename(here))


def test_from_says_what_another_gas_law_changes(finished, out):
    warnings = run("--from", finished / "checkpoint.h5", "--gamma", 4 / 3, "--max-steps", 0,
                   "--mean-molecular-weight", 1.86, "--out", out).stderr
    assert "thermal energy by 2\n" in warnings and "temperature by 3\n" in warnings
    old, new = fields(snapshots(finished)[-1]), fields(snapshots(out)[0])
    assert np.allclose(new["temperature"], 3 * old["temperature"], rtol=1e-11, atol=0)

"""The flags that say how to read a cooling table and a list of supernovae."""

import pytest
from drivers import SMALL, column, refusal, run

BRIEF = (*SMALL, "--until", 0.125)


def test_a_table_read_through_flags_gives_the_run_of_its_plain_twin(tmp_path):
    # Each factor is a power of two, so that the rates agree to the bit.
    curve = {10: 2**-90, 1e4: 2**-80, 1e5: 2**-70, 1e8: 2**-75}
    plain, packed = tmp_path / "plain.txt", tmp_path / "packed.txt"
    plain.write_text("".join(f"{t} {rate!r}\n" for t, rate in curve.items()))
    packed.write_text("".join(f"{block} {t} 0.25 {rate * 2**70 * block!r} the coolants\n"
                              for block in (1, 4) for t, rate in curve.items()))
    flags = (*BRIEF, "--cooling-table", packed, "--cooling-units", "nenH", "--cooling-column", 4,
             "--cooling-temperature-column", 2, "--cooling-rate-scale", "linear",
             "--cooling-rate-factor", 2**-70, "--out", tmp_path / "packed")
    assert "--cooling-block 1=1" in refusal(*flags, program="custom")
    flags += ("--cooling-block", "1=4")
    assert "--cooling-electron-column" in run(*flags, "--dry-run", program="custom").stderr
    assert "n_e" not in run(*flags, "--cooling-electron-column", 3, program="custom").stderr
    run(*BRIEF, "--cooling-table", plain, "--cooling-units", "nH2", "--out", tmp_path / "plain",
        program="custom")
    assert ((tmp_path / "plain" / "history.csv").read_text()
            == (tmp_path / "packed" / "history.csv").read_text())


def test_a_list_in_other_units_keeps_its_own_energies_through_a_resume(tmp_path):
    listed = tmp_path / "sn_series.dat"
    listed.write_text("#--t----itype----x------y------z-----EE--\n"
                      "0.5E-04    1  -0.048  0.064  0.016  0.5\n"
                      "0.2E-03    2   0.112  0.000 -0.048  3.0\n")
    flags = (*SMALL, "--supernova-list", listed, "--supernova-list-length-unit", "kpc")
    assert "--supernova-list-time-unit" in refusal(*flags, "--dry-run")
    flags += ("--supernova-list-time-unit", "Gyr")
    assert "--supernova-list-energies true" in run(*flags, "--dry-run").stdout
    flags += ("--supernova-list-energies", "true", "--supernova-list-energy-unit", "1e51erg")
    whole, parts = tmp_path / "whole", tmp_path / "parts"
    run(*flags, "--until", 0.25, "--out", whole)
    record = whole / "supernovae.csv"
    assert column(record, "time_myr") == pytest.approx([0.05, 0.2])
    assert column(record, "x_pc") == pytest.approx([-48, 112])
    assert list(column(record, "type")) == [1, 2]
    assert column(record, "energy_erg") == pytest.approx([5e50, 3e51], rel=1e-6)

    run(*flags, "--until", 0.25, "--max-steps", 2, "--out", parts)
    listed.unlink()
    run("--resume", "--max-steps", "none", "--out", parts)
    assert (parts / "supernovae.csv").read_text() == record.read_text()

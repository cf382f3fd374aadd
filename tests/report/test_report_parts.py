"""The report's readers, errors and warnings, on made-up records with known answers."""

import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

sys.path.insert(0, str(Path(__file__).parents[2] / "examples" / "report"))
from ismbox_report import (averages, comparisons, health, layout, outflows,  # noqa: E402
                           pictures, records, runs, series, study, style, tables)

PLAIN = "time_myr,step,mass_msun,new\n0,0,1500.5,\n0.5,7,1.25e+3,-2\n"
EDITED = {
    "plain": PLAIN,
    "comments": "# The time_myr, and more\nRun 7, with notes\n\n" + PLAIN.replace(
        "\n0.5", "\n% 3,4\nresumed here\n,,,\n0.5").replace(
        "-2", "-2  # odd, this") + "Mean,3,4,5\n",
    "carriage returns": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.replace("\n", "\r\n").strip(),
    "half a row": PLAIN + "1,9",
    "semicolons": "sep=;\n" + PLAIN.replace(",", ";").replace(".", ","),
    "tabs": PLAIN.replace(",", "\t").replace(".", ","),
    "quotes": '"Time_Myr","step","mass_msun","new"\n"0","0","1,500.5",""\n"0.5","7","1250","−2"\n',
    "notes": 'time_myr,step,mass_msun,new,note\n0,0,1500.5,\n0.5,7,1250,-2,"a, b",more\n',
    "sorted, with an index": ",time_myr,step,mass_msun,new\n0,0.5,7,1250,-2\n1,0,0,1500.5,\n",
    "numpy": "# " + PLAIN.replace(",\n", ",nan\n"),
}


def make_run(folder, config="", number=0, **columns):
    history = tables.Table(folder,
                           {name: np.asarray(each, float) for name, each in columns.items()})
    run = runs.Run(folder, number, folder.name, history, config, {})
    runs.read_averages(run, None, None)
    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", EDITED)
def test_an_edited_table_keeps_its_values(tmp_path, kind, encoding):
    (tmp_path / "t.csv").write_bytes(EDITED[kind].encode(encoding))
    table = records.read_record(tmp_path / "t.csv")
    np.testing.assert_array_equal([table[name]
                                   for name in ("time_myr", "step", "mass_msun", "new")],
                                  [[0, 0.5], [0, 7], [1500.5, 1250], [np.nan, -2]])


@pytest.mark.parametrize("row, message", [
    ('1,8,"1,250",0', "t.csv:4: the column mass_msun holds '1,250'"),
    ("1,8,#DIV/0!,0", "t.csv:4: the column mass_msun holds '#DIV/0!'"),
    ("1,8", "t.csv:4: the row has 2 columns"), ("1,8,1,250,0", "t.csv:4: the row has 5 columns")])
def test_a_doubtful_cell_is_refused(tmp_path, row, message):
    (tmp_path / "t.csv").write_text(f"{PLAIN}{row}\n")
    with pytest.raises(tables.ReportError, match=message):
        records.read_record(tmp_path / "t.csv")["mass_msun"]


def test_errors_allow_for_correlation():
    # x' = ax + noise has a mean whose variance is (1 + a)/(1 − a) times that of independent values.
    noise = np.random.default_rng(1).normal(size=(1000, 400))
    correlated = noise.copy()
    for n in range(1, len(noise)):
        correlated[n] = 0.9 * correlated[n - 1] + np.sqrt(0.19) * noise[n]
    for values, factor in ((noise, 1), (correlated, 19)):
        errors = np.array([series.estimate(1e51 * each).error for each in values.T]) / 1e51
        assert np.sqrt(np.mean(errors**2)) == approx(np.sqrt(factor / 1000), rel=0.08)
    assert series.estimate(np.array([1.0, 3.0])) == approx((2, 1, 2))
    assert layout.number(11.44, 0.016) == "11.44 ± 0.02"
    assert layout.number(-8.24e-13, 7.9e-14) == "(−8.24 ± 0.79)×10⁻¹³"


def test_troubles_are_named_and_a_steady_run_has_none(tmp_path):
    time = np.arange(201.0)
    steady = {"time_myr": time, "mass_msun": 100 - time / 20,
              "hot_fraction": 0.3 + 0.1 * np.sin(time),
              "u_rms_km_s": 50 + 20 * np.sin(time / 3)}
    assert not list(health.troubles(make_run(tmp_path, **steady)))
    run = make_run(tmp_path, **steady | {"mass_msun": 100 - 0.32 * time, "u_rms_km_s": time,
                                         "hot_fraction": 0.96 + 0 * time})
    run.summary = {"stopped_by": "failure"}
    failed, lost, hot, unsteady = health.troubles(run)
    assert "Failed" in failed and "64%" in lost and "96%" in hot
    assert "from 100 to 200 Myr, the rms velocity rises by 67% of its mean." in unsteady


def test_loading_factors_from_each_record(tmp_path):
    # A box of 0.25 kpc² has 40 supernovae for each kpc² and Myr. Old rows lack the new columns.
    time = np.arange(9.0)
    (tmp_path / "averages.csv").write_text("\n".join([
        f"time_myr,z_pc,density_cm3,{averages.MASS},{averages.MOMENTUM}",
        *(f"{t},{z},1," + (f"{10 * z + 7},2.5e6" if t > 4 else ",")
          for t in time for z in (-300, -100, 100, 300)), ""]))
    gauges = {f"{kind}_through_{sign}200pc_{unit}": float(f"{sign}1") * size * time
              for sign in ("", "-")
              for kind, unit, size in (("mass", "msun", 250), ("energy", "erg", 5e50))}
    run = make_run(tmp_path, 'width = 500\nlength = "auto"\nheight = 800', time_myr=time,
                   supernovae=10 * time, energy_supernovae_erg=1e52 * time,
                   mass_boundary_msun=-600.0 * (time > 6), energy_boundary_erg=0 * time, **gauges)
    factors = [(height, source,
                {name: each.mean / outflows.driving(run)[name] for name, each in fluxes.items()})
               for height, source, fluxes in outflows.outflows(run)]
    assert factors == [
        (200, "every step", approx({averages.MASS: 0.5, averages.ENERGY: 0.1})),
        (200, "the history's times", approx({averages.MASS: 1, averages.MOMENTUM: 1})),
        (400, "every step", approx({averages.MASS: 0.15, averages.ENERGY: 0}))]


def test_averages_take_less_memory_than_their_file(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "CHUNK_BYTES", 1 << 16)
    monkeypatch.setattr(averages, "MOST_TIMES", 50)
    names = [f"{phase}{flux}" for flux in averages.FLUXES
             for phase in ("", "cold_", "warm_", "hot_")]
    rest = ",1.2345678e+05" * len(names)
    path = tmp_path / "averages.csv"
    path.write_text(",".join(["time_myr,z_pc,density_cm3", *names]) + "\n" + "".join(
        f"{time},{z},{time}{rest}\n" for time in range(500) for z in range(-99, 100, 2)))
    tracemalloc.start()
    read = averages.Averages(path, (0, 500))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.75 * path.stat().st_size
    assert read.pictures["density_cm3"][:, 3] == approx(np.arange(4.5, 500, 10))


def test_a_study_names_what_differs(tmp_path):
    configs = ['until = 5\nseed = 1\nscheme = "fv"\ntype2-rate = 10  # 1/kpc²/Myr\n',
               'until = 9\nseed = 2\nscheme = "fv"\ntype2-rate = 20  # 1/kpc²/Myr\nnewer = 1\n']
    pair = [make_run(tmp_path, config, time_myr=[0]) for config in configs]
    assert study.varied_setting(pair) == "type2-rate"
    assert next(comparisons.comparisons(pair)).rows == [
        ["seed", "1", "2"], ["type2-rate [1/kpc²/Myr]", "10", "20"]]


def test_a_name_without_glyphs_has_a_stand_in(tmp_path):
    assert style.label(make_run(tmp_path / "é日本", number=1, time_myr=[0])).strip() == "run 2 (é…)"
    assert style.label(make_run(tmp_path / "été", time_myr=[0])).strip() == "été"


@pytest.mark.parametrize("size",
                         [(0.128, 0.128, 2.24), (1, 1, 2.24), (0.25, 0.25, 0.25), (2, 0.3, 0.5)])
def test_labels_of_pictures_keep_apart(size):
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    style.apply()
    values = np.array([[1e-4, 1e3]])
    shown = pictures.Pictures(
        [pictures.log_column(values, values, style.log_label(name), "viridis")
         for name in (*style.COLOUR_MAPS, "emission_measure_pc_cm6")], np.array(size))
    shown.show_time(123.4)
    FigureCanvasAgg(shown.figure).draw()
    texts = [shown.clock]
    for axes in shown.figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            low, high = axis.get_view_interval()
            texts += [axis.label, *(tick.label1 for tick in axis.get_major_ticks()
                                    if low <= tick.get_loc() <= high)]
    boxes = [text.get_window_extent() for text in texts if text.get_visible() and text.get_text()]
    assert len(boxes) > 20
    assert not any(box.count_overlaps(boxes[:n]) for n, box in enumerate(boxes))
    assert all(shown.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())

"""--device, as users give it. The emulated device stands for a GPU."""

import re
import shutil

import numpy as np
import pytest

from drivers import (SMALL, assert_same_results, column, command, fields, refusal, run, settings,
                     snapshots, summary)
from test_mpi import launch, mpi_run, one_message

EMULATED = ("--device", "emulated")
# Real gas, a field, tracers, cosmic rays, self-gravity, stars, supernovae and counted winds.
EVERYTHING = ("--resolution", 32, "--width", 416, "--length", 320, "--height", 1120,
              "--surface-density", 200, "--angular-velocity", 300, "--metallicity", 0.3,
              "--star-efficiency", 0.05, "--star-cluster-mass", 3000, "--type2-rate", 60,
              "--cosmic-rays", "true", "--resistivity", 0.001, "--ejecta-tracer", "true",
              "--precision", "double", "--history-every", 0.25, "--snapshot-every", 0.5)


def assert_close_results(first, second, tolerance):
    assert summary(first)["steps"] == summary(second)["steps"]
    ours, theirs = fields(snapshots(first)[-1]), fields(snapshots(second)[-1])
    for name, values in ours.items():
        np.testing.assert_allclose(theirs[name], values, rtol=tolerance, err_msg=name,
                                   atol=tolerance * np.abs(values).mean())
    names = (first / "history.csv").read_text().partition("\n")[0].split(",")
    table = {name: column(first / "history.csv", name) for name in names
             if name.endswith(("_erg", "_msun")) and "residual" not in name}
    for name, wanted in table.items():
        # An entry may be no more than the rounding of the largest in its unit.
        largest = max(np.abs(values).max() for other, values in table.items()
                      if other[-4:] == name[-4:])
        np.testing.assert_allclose(column(second / "history.csv", name), wanted, err_msg=name,
                                   atol=tolerance * np.abs(wanted).max() + 1e-14 * largest, rtol=0)


@pytest.fixture(scope="module")
def discs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("discs")
    for device in ("cpu", "emulated"):
        run(*EVERYTHING, "--device", device, "--until", 1, "--out", folder / device,
            program="galaxy")
    return folder


def test_a_disc_with_everything_follows_the_processor(discs):
    assert summary(discs / "emulated")["supernovae"] >= 3
    assert column(discs / "emulated" / "history.csv", "clusters")[-1] > 0
    assert summary(discs / "cpu")["device"] == "cpu"
    assert summary(discs / "emulated")["device"] == "an emulated GPU"
    assert_close_results(discs / "cpu", discs / "emulated", 1e-7)


@pytest.mark.parametrize("ranks", [2, 4])
def test_it_gives_the_same_bits_on_several_devices(discs, out, ranks):
    mpi_run(ranks, "--config", discs / "emulated" / "config.toml", "--out", out, program="galaxy")
    assert settings(out)["device"] == "emulated"
    assert_same_results(discs / "emulated", out)


@pytest.mark.parametrize("ends", ["open", "periodic"])
def test_viscous_gas_gives_the_same_bits_on_several_devices(tmp_path, out, ends):
    flags = (*SMALL, *EMULATED, "--viscous-length", 20, "--vertical-boundary", ends, "--until", 0.5)
    run(*flags, "--out", tmp_path / "one")
    mpi_run(4, *flags, "--out", out)
    assert_same_results(tmp_path / "one", out)


def test_a_run_resumes_bit_for_bit_and_stays_on_its_device(discs, out):
    run(*EVERYTHING, *EMULATED, "--until", 0.5, "--out", out, program="galaxy")
    done = run("--resume", "--until", 1, "--out", out, program="galaxy")
    assert "Device:  an emulated GPU" in done.stdout
    assert_same_results(discs / "emulated", out)


@pytest.mark.parametrize("first, second", [("cpu", "emulated"), ("emulated", "cpu")])
def test_checkpoints_pass_between_the_processor_and_a_device(discs, out, first, second):
    run(*EVERYTHING, "--device", first, "--until", 0.5, "--out", out, program="galaxy")
    run("--resume", "--device", second, "--until", 1, "--out", out, program="galaxy")
    assert settings(out)["device"] == second
    assert_close_results(discs / "cpu", out, 1e-7)


def test_a_device_refines_a_magnetised_checkpoint_as_the_processor_does(tmp_path):
    run(*SMALL, "--field-beta", 3, "--until", 0.25, "--out", tmp_path / "coarse", program="mhd")
    for device in ("cpu", "emulated"):
        run("--from", tmp_path / "coarse" / "checkpoint.h5", "--resolution", 16, "--until", 0.3,
            "--device", device, "--out", tmp_path / device, program="mhd")
    assert_close_results(tmp_path / "cpu", tmp_path / "emulated", 1e-7)


@pytest.mark.parametrize("flags, words", [(("--scheme", "fd"), "--scheme fd runs only on the cpu"),
                                          (("--resolution", 0.125), "GB of its memory")])
def test_what_a_device_cannot_do_is_refused_before_anything_is_written(out, flags, words):
    assert words in refusal(*EMULATED, *flags, "--out", out)
    assert not out.exists()


def test_ranks_that_share_a_device_must_fit_on_it_together():
    def gigabytes(message):
        return [float(size) for size in re.findall(r"([\d.e+]+) GB", message)]

    flags = (*EMULATED, "--dry-run", "--resolution", 1, "--length", 256, "--width", 4096)
    needed, free = gigabytes(refusal(*flags, "--height", 32768))
    height = 2 * round(16384 * 1.5 * free / needed)  # Either half would fit.
    message = one_message(launch((2, command(*flags, "--height", height))))
    assert "for each of 2 ranks" in message
    assert gigabytes(message)[0] == pytest.approx(1.5 * free, rel=0.15)


@pytest.mark.skipif(shutil.which("nvidia-smi") is not None, reason="this machine may have a GPU")
def test_a_missing_gpu_is_refused(out):
    assert "--device gpu was asked for, but" in refusal(*SMALL, "--device", "gpu", "--out", out)
    assert not out.exists()

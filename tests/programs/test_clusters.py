"""Slurm, file systems without shared locks, and what a run will cost."""

import ctypes.util
import os
import re
import signal
import socket
import subprocess
import time

import pytest

from drivers import (ENVIRONMENT, ROOT, SMALL, command, contents, refusal, run, snapshots, start,
                     summary, wait_for)

ENDLESS = (*SMALL, "--until", 1e4, "--snapshot-every", 100)


def task(number, *flags):
    """As srun starts it without a plugin for MPI."""
    return start(*flags, variables={"SLURM_JOB_ID": "7", "SLURM_STEP_ID": "0", "SLURM_NTASKS": "3",
                                    "SLURM_STEP_NUM_TASKS": "3", "SLURM_PROCID": str(number)})


def assert_stopped_with_the_cure(process):
    message = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and "3 separate programs" in message and "--mpi=" in message


def test_serial_tasks_that_share_a_folder_all_stop(out):
    for process in [task(number, *ENDLESS, "--out", out) for number in (0, 1)]:
        assert_stopped_with_the_cure(process)
    assert_stopped_with_the_cure(task(2, *ENDLESS, "--out", out))


def test_a_late_task_stops_the_one_that_is_running(out):
    first = task(1, *ENDLESS, "--out", out)
    wait_for(out / "checkpoint.h5", first)
    assert_stopped_with_the_cure(task(0, *ENDLESS, "--out", out))
    assert_stopped_with_the_cure(first)
    run("--resume", "--max-steps", 0, "--out", out)


def test_ensembles_and_serial_calls_in_a_batch_script_run(tmp_path):
    tasks = [task(n, *SMALL, "--max-steps", 1, "--out", tmp_path / str(n)) for n in range(3)]
    tasks.append(start(*SMALL, "--max-steps", 1, "--out", tmp_path / "3",
                       variables={"SLURM_JOB_ID": "7", "SLURM_NTASKS": "3", "SLURM_PROCID": "0"}))
    for number, process in enumerate(tasks):
        assert process.communicate(timeout=60)[1] == "" and process.returncode == 0
        assert [path.name for path in (tmp_path / str(number)).glob(".*")] == [".lock"]


def test_the_slurm_script_queues_itself_as_it_was_queued_until_the_run_is_over(tmp_path, out):
    for name, body in (("srun", 'echo "$@" > "$0.log"; while [ "${1#--}" != "$1" ]; do shift; done'
                                '; exec "$@"'),
                       ("sbatch", 'echo "$@" > "$0.log"'), ("squeue", "echo 2-00:00:00")):
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    environment = {**ENVIRONMENT, "PATH": f"{tmp_path}:{os.environ['PATH']}",
                   "ISMBOX_OUT": str(out), "ISMBOX_PROGRAM": command()[0], "SLURM_JOB_ID": "7",
                   "SLURM_CPUS_PER_TASK": "1", "SLURM_JOB_ACCOUNT": "ism",
                   "SLURM_JOB_PARTITION": "long", "SLURM_JOB_NUM_NODES": "2"}

    def job(*stop):
        subprocess.run(["examples/resubmit.sh", *map(str, ENDLESS + stop)], cwd=ROOT,
                       env=environment, check=True, capture_output=True, timeout=300)

    job("--wall-time", "00:00:01")
    assert "--mpi=pmix" in (tmp_path / "srun.log").read_text().split()
    queued = (tmp_path / "sbatch.log").read_text().split()
    assert set(queued[:queued.index("examples/resubmit.sh")]) == {
        "--account=ism", "--partition=long", "--nodes=2", "--cpus-per-task=1", "--time=2-00:00:00"}
    (tmp_path / "sbatch.log").unlink()
    job("--max-steps", 1)
    assert not (tmp_path / "sbatch.log").exists()

    for own in (["--out", tmp_path / "my run"], [f"--out={tmp_path}/my run"]):
        job("--wall-time", "00:00:01", *own)
        assert "my run" in (tmp_path / "sbatch.log").read_text()
        (tmp_path / "sbatch.log").unlink()
    assert "--resume" in (tmp_path / "srun.log").read_text().split()


def test_a_second_run_is_kept_out_where_locks_are_not_shared(out):
    with start(*ENDLESS, "--out", out) as process:
        wait_for(out / "checkpoint.h5", process)
        (out / ".lock").unlink()  # The second run now gets a lock of its own, as on another node.
        message = refusal("--resume", "--out", out)
        process.terminate()
    assert f"in use by another run: process {process.pid} on {socket.gethostname()}" in message
    assert not (out / ".owner").exists()


def test_a_run_on_another_machine_is_watched_until_it_beats_or_ends(out):
    run(*SMALL, "--max-steps", 1, "--out", out)
    owner = out / ".owner"
    for act, status in ((lambda: owner.write_text("elsewhere 1 8\n"), 1), (owner.unlink, 0)):
        owner.write_text("elsewhere 1 7\n")
        before = contents(out)
        with start("--resume", "--max-steps", 2, "--out", out) as process:
            assert "elsewhere" in process.stdout.readline() and contents(out) == before
            act()
            process.communicate(timeout=60)
        assert process.returncode == status and summary(out)["steps"] == 2 - status


def test_a_run_that_was_taken_for_dead_writes_no_more(out):
    with start(*ENDLESS, "--out", out) as process:
        wait_for(out / "checkpoint.h5", process)
        (out / "new").write_text("elsewhere 1 0\n")
        (out / "new").replace(out / ".owner")
        assert "taken over by another run" in process.communicate(timeout=60)[1]
    assert (out / ".owner").exists() and not (out / "summary.json").exists()


@pytest.mark.parametrize("with_ucx", [False, True])
def test_a_run_under_nohup_outlives_its_terminal(out, with_ucx):
    library = ctypes.util.find_library("ucs") if with_ucx else ""  # It takes SIGHUP over.
    if library is None:
        pytest.skip("UCX is not installed")
    with start(*ENDLESS, "--history-every", 0.01, "--out", out, variables={"LD_PRELOAD": library},
               preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as process:
        wait_for(out / "checkpoint.h5", process)
        process.send_signal(signal.SIGHUP)
        size = (out / "history.csv").stat().st_size
        while process.poll() is None and (out / "history.csv").stat().st_size < size + 10000:
            time.sleep(0.01)
        assert process.poll() is None
        process.terminate()


def test_the_disk_space_is_foretold(out):
    text = run("--resolution", 32, "--width", 768, "--until", 0.01, "--snapshot-every", 0.002,
               "--history-every", 0.002, "--scheme", "fv", "--out", out).stdout
    total, count, each = re.search(r"about ([\d.]+) MB, with (\d+) snapshots of ([\d.]+) MB",
                                   text).groups()
    assert int(count) == len(snapshots(out))
    assert 1e6 * float(each) == pytest.approx(snapshots(out)[0].stat().st_size, rel=0.01)
    peak = sum(map(len, contents(out).values())) + (out / "checkpoint.h5").stat().st_size
    assert 1e6 * float(total) == pytest.approx(peak, rel=0.02)


def test_a_dear_run_is_told_its_cost_and_a_cheaper_choice(out):
    done = run("--dry-run", "--scheme", "fd", "--resolution", 16, "--snapshot-every", 1e-7,
               "--out", out)
    assert re.search(r"Time: +roughly [\d.]+ to [\d.]+ core-hours to --until", done.stdout)
    assert re.search(r"Cheaper: --scheme fv --precision single .* --resolution 32 ", done.stdout)
    assert "has room for" in done.stderr and not out.exists()
    done = run("--dry-run", *SMALL, "--max-steps", 5)
    assert "under a core-minute" in done.stdout and "Cheaper" not in done.stdout
    assert done.stderr == ""

"""Real processes that are killed, run out of space, or meet another writer."""

import shutil
import subprocess
import sys

import pytest
from filelock import FileLock

import soilbatch
from support import COMMAND, command, write

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

HEADER = "sample_id,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit\n"
OLD, NEW = [("A", "CL")], [("A", "CH"), ("B", "SC")]

# Runs the command, and kills the process just before its nth rename: each rename makes one file of a store real.
KILLED_AT_RENAME = """
import os, signal, sys
left, number = int(sys.argv.pop(1)), getattr(signal, sys.argv.pop(1))
signal.signal(signal.SIGINT, signal.default_int_handler)
def watch(event, arguments):
    global left
    if event == "os.rename" and str(arguments[0]).endswith(".tmp") and (left := left - 1) == 0:
        os.kill(os.getpid(), number)
sys.addaudithook(watch)
from soilbatch.cli import main
main()
"""


def state(store):
    with soilbatch.connect(store) as database:
        samples = database.execute("SELECT sample_id, uscs_symbol FROM samples").fetchall()
        assert database.execute("SELECT count(DISTINCT sample_id) FROM curves").fetchall() == [(len(samples),)]
        assert database.execute("SELECT sum(rows_used) FROM sources").fetchall() == [(len(samples),)]
        return samples


def files(store):
    """The part of `runs` holds a time, so its hash differs from run to run."""
    names = (path.relative_to(store).as_posix() for path in store.rglob("*") if path.is_file())
    return sorted("runs" if name.startswith("results/runs-") else name for name in names)


@pytest.fixture(scope="module")
def before(tmp_path_factory):
    """A store, its input as since changed, and the files that an undisturbed run of that input leaves."""
    folder = tmp_path_factory.mktemp("before")
    soilbatch.run(write(folder, "a.csv", HEADER + "A,100,80,45,20"), folder / "store", dashboard=False)
    changed = write(folder, "a.csv", HEADER + "A,100,80,60,20\nB,100,30,35,18")
    soilbatch.run(changed, shutil.copytree(folder / "store", folder / "after"), dashboard=False)
    return folder / "store", changed, files(folder / "after")


@pytest.fixture
def store(before, tmp_path):
    return shutil.copytree(before[0], tmp_path / "store")


def signalled(rename, signal, *arguments):
    script = [sys.executable, "-c", KILLED_AT_RENAME, str(rename), signal]
    return subprocess.run([*script, "run", *map(str, arguments), "--no-dashboard"], capture_output=True, text=True)


def killed(rename, *arguments):
    return signalled(rename, "SIGKILL", *arguments).returncode == -9


def test_ctrl_c_says_what_stands(before, store):
    done = signalled(2, "SIGINT", before[1], "--store", store)
    assert (done.returncode, state(store)) == (130, OLD)
    assert done.stderr.startswith("Stopped. Nothing was changed")
    assert "Traceback" not in done.stderr


def test_a_run_killed_at_any_write_leaves_a_whole_store(before, tmp_path):
    original, changed, finished = before
    seen = []
    for rename in range(1, 20):
        store = shutil.copytree(original, tmp_path / str(rename))
        if not killed(rename, changed, "--store", store):
            break
        seen.append(state(store))
        soilbatch.run(changed, store, dashboard=False)
        assert state(store) == NEW
        assert files(store) == finished
    assert len(seen) > 4
    # After the manifest come its backup and open.sql.
    assert seen == [OLD] * (len(seen) - 2) + [NEW] * 2


@pytest.mark.parametrize("rename", [1, 4])
def test_a_first_run_that_is_killed_can_be_run_again(before, tmp_path, rename):
    assert killed(rename, before[1], "--store", tmp_path)
    soilbatch.run(before[1], tmp_path, dashboard=False)
    assert state(tmp_path) == NEW
    assert not list(tmp_path.rglob("*.tmp"))


def test_a_full_disk_gets_a_message_and_leaves_the_results(before, store):
    import resource

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))

    arguments = [*COMMAND, "run", before[1], "--store", store, "--no-dashboard"]
    done = subprocess.run(arguments, capture_output=True, text=True, preexec_fn=limit_file_size)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "earlier results are whole" in done.stderr
    assert state(store) == OLD
    assert files(store) == files(before[0])


def test_a_second_writer_gets_a_message_while_readers_go_on(before, store):
    with FileLock(store / "write.lock"):
        done = command("run", before[1], "--store", store, "--no-dashboard")
        assert state(store) == OLD
    assert done.returncode == 1
    assert "Another run is writing" in done.stderr

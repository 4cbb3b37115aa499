"""Whichever write of a run fails, the store is the old one or the new one."""

import errno
import itertools
import os
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

import soilbatch
from soilbatch.pipelines.runs import results
from support import ROOT, write

HEADER = "sample_id,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit\n"


def state(store):
    queries = ("SELECT sample_id, uscs_symbol FROM samples", "SELECT source_file FROM sources", "FROM changes")
    with soilbatch.connect(store) as database:
        return [database.execute(query).fetchall() for query in (*queries, "SELECT run, cause FROM runs")]


def files(store):
    return {path.relative_to(store) for path in store.rglob("*.*")} - {Path("write.lock")}


def failing_at(number, function):
    calls = itertools.count(1)

    def fail(*arguments):
        if next(calls) == number:
            fail.has_failed = True
            raise OSError(errno.ENOSPC, "No space left on device")
        return function(*arguments)

    fail.has_failed = False
    return fail


# Every file is renamed into place. The parts are synced together, so a few of those failures stand for all.
@pytest.mark.parametrize(("owner", "name", "step"), [(Path, "replace", 1), (os, "fsync", 5)])
def test_a_run_that_migrates_adds_and_reclassifies_is_all_or_nothing(tmp_path, monkeypatch, owner, name, step):
    original = ROOT / "tests/stores/format-1"
    file = write(tmp_path, "a.csv", HEADER + "A,100,80,45,20\nclay,100,20,60,20")
    # The computing is the same each time, and is not what is tested.
    computed, compute = [], results.compute_tables
    monkeypatch.setattr(results, "compute_tables", lambda b: (computed or computed.append(compute(b)) or computed)[0])
    old = state(original)
    new = state(soilbatch.run(file, shutil.copytree(original, tmp_path / "whole"), dashboard=False).store)
    assert old[3] == []
    assert new[3] == [(1, "files, upgrade")]
    outcomes = []
    for number in itertools.count(1, step):
        store, fail = shutil.copytree(original, tmp_path / str(number)), failing_at(number, getattr(owner, name))
        with monkeypatch.context() as patch, suppress(soilbatch.StoreError):
            patch.setattr(owner, name, fail)
            soilbatch.run(file, store, dashboard=False)
        if not fail.has_failed:
            break
        outcomes.append(state(store))
        assert outcomes[-1] == new or (outcomes[-1], files(store)) == (old, files(original))
    assert outcomes.count(old) > 8 / step

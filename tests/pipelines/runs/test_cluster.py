"""A real Dask scheduler with two worker processes, on loopback."""

import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

import soilbatch
from soilbatch.pipelines.runs import planning
from soilbatch.schema.results import TABLES
from support import DEMO


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options
    ) as cluster:
        yield cluster


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(planning, "PART_SAMPLES", 1700)


def contents(store):
    with soilbatch.connect(store) as database:
        return {table: database.execute(f"FROM {table} ORDER BY ALL").fetchall() for table in TABLES if table != "runs"}


def test_a_cluster_gives_the_results_of_a_local_run(cluster, demo_store, tmp_path):
    with Client(cluster) as client:
        soilbatch.run(DEMO, tmp_path, dashboard=False, scheduler=cluster.scheduler_address)
        assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())
    assert contents(tmp_path) == contents(demo_store)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_run_outlives_a_killed_worker(cluster, demo_store, tmp_path):
    with Client(cluster) as client, ThreadPoolExecutor(1) as thread:
        processes = client.run(os.getpid)
        run = thread.submit(soilbatch.run, DEMO, tmp_path, dashboard=False, scheduler=cluster.scheduler_address)
        while not (busy := [worker for worker, tasks in client.processing().items() if tasks]):
            assert not run.done(), run.result()
            time.sleep(0.02)
        os.kill(processes[busy[0]], signal.SIGKILL)
        run.result()
    assert contents(tmp_path) == contents(demo_store)


def test_without_dask_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(soilbatch.UsageError, match=r"\[cluster\]"):
        soilbatch.run(DEMO / "cup-trials.csv", tmp_path, scheduler="not used")

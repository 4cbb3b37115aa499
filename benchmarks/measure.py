"""Times whole processes side by side, and prints the table for docs/performance.md. Run it on an idle machine.

python benchmarks/measure.py [--quick]    --quick leaves out geolysis, the cluster, and 5 and 10 million samples.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
SOILBATCH = [sys.executable, "-m", "soilbatch.cli"]
PORT = 18786


def once(arguments):
    """Seconds, and the peak memory in GiB."""
    start = time.perf_counter()
    process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / 2 ** (30 if sys.platform == "darwin" else 20)


def timed(name, arguments, against=None, repeats=3, fresh=None):
    runs = []
    for _ in range(repeats):
        if fresh:
            shutil.rmtree(fresh, ignore_errors=True)
        runs.append(once(arguments))
    seconds = median(seconds for seconds, _ in runs)
    ratio = f"{seconds / against[1]:.2f} × {against[0]}" if against else ""
    print(f"| {name} | {seconds:.2f} | {max(memory for _, memory in runs):.2f} | {ratio} |", flush=True)
    return seconds


def run(name, source, against, repeats=3, *options):
    arguments = [*SOILBATCH, "run", source, "--store", "store", "--no-dashboard", *options]
    return timed(name, arguments, against, repeats, fresh="store")


def make(statement):
    """In a process of its own: a child's peak memory starts from its parent's."""
    setup = f"import sys; sys.path.insert(0, {str(HERE)!r}); from survey import *; "
    subprocess.run([sys.executable, "-c", setup + statement], check=True)


def other(name):
    return [sys.executable, HERE / "others.py", name, "1m.parquet", "out.parquet"]


def on_cluster(against):
    dask, address = [sys.executable, "-m", "dask"], f"tcp://127.0.0.1:{PORT}"
    quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    workers = ["worker", address, "--nworkers", "2", "--nthreads", "1"]
    with ExitStack() as stack:
        for arguments in (["scheduler", "--port", str(PORT)], workers):
            stack.callback(subprocess.Popen([*dask, *arguments, *quiet], stderr=subprocess.DEVNULL).terminate)
        time.sleep(8)
        run("5 million on two Dask workers of this machine", "5m.parquet", against, 1, "--scheduler", address)


def main(is_quick):
    make("write_parquet(Path('1m.parquet'), 10**6); samples(10**6).write_csv('1m.csv')")
    make("write_points(Path('points'), 10**6); legacy(10**6).write_parquet('legacy.parquet')")
    print("| Work | Seconds | Peak GiB | Ratio |\n|---|---|---|---|")
    floor = "floor", timed("The floor", other("floor"))
    timed("geoeq loop", other("geoeq"), floor)
    timed("geoeq loop, with the D-values vectorised", other("geoeq_tuned"), floor)
    if not is_quick:
        timed("geolysis loop", other("geolysis"), floor, repeats=1)
    million = "Parquet", run("1 million from Parquet", "1m.parquet", floor)
    timed("`run` with nothing changed", [*SOILBATCH, "run", "1m.parquet", "--store", "store", "--no-dashboard"], floor)
    query = "SELECT uscs_symbol, count(*), avg(fines_pct) FROM samples GROUP BY ALL"
    timed("A GROUP BY through `sql`", [*SOILBATCH, "sql", query, "--store", "store"], floor)
    timed("The dashboard", [*SOILBATCH, "dashboard", "--store", "store"])
    print(f"The page has {Path('store/dashboard.html').stat().st_size / 1e6:.1f} MB.", file=sys.stderr)
    run("1 million from CSV", "1m.csv", million)
    run("1 million as 12 million points, and a file of limits", "points", million)
    run("1 million legacy records", "legacy.parquet", million, 1)
    timed("`--help`", [*SOILBATCH, "--help"])
    if is_quick:
        return
    make("write_parquet(Path('10m.parquet'), 10**7); write_parquet(Path('5m.parquet'), 5 * 10**6)")
    make("write_parquet(Path('more.parquet'), 1000, first=10**7)")
    run("10 million", "10m.parquet", million, 1)
    five = "5 million", run("5 million", "5m.parquet", million, 1)
    timed("Adding 1,000 to those", [*SOILBATCH, "run", "more.parquet", "--store", "store", "--no-dashboard"], five, 1)
    on_cluster(five)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="soilbatch-benchmark-") as folder:
        os.chdir(folder)
        main("--quick" in sys.argv)
        os.chdir(HERE)

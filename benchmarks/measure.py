"""Times whole processes side by side, and prints the table for docs/performance.md. Run it on an idle machine.

python benchmarks/measure.py [--quick | --small]

--quick leaves out geolysis, the cluster, and 5 and 10 million samples. --small leaves out the millions altogether.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

HERE = Path(__file__).resolve().parent
SOILBATCH = [sys.executable, "-m", "soilbatch.cli"]
PORT = 18786
FRESH, KEPT, COPIED = "store", "kept-store", "copied-store"
best = {}


def once(arguments):
    """Seconds, and the peak memory in GiB."""
    start = time.perf_counter()
    process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / 2 ** (30 if sys.platform == "darwin" else 20)


def timed(works, rounds=1):
    """Each work is a name, its command, and the name of the work that it is set against.

    The works take turns, and the best round counts, so that a slow spell of the machine does not fall on one of them.
    """
    runs = {name: [] for name, _, _ in works}
    for _ in range(rounds):
        for name, arguments, _ in works:
            if FRESH in arguments:
                shutil.rmtree(FRESH, ignore_errors=True)
            if COPIED in arguments:
                shutil.rmtree(COPIED, ignore_errors=True)
                shutil.copytree(KEPT, COPIED)
            runs[name].append(once(arguments))
    for name, _, against in works:
        seconds, memory = zip(*runs[name], strict=True)
        best[name] = min(seconds)
        slowest = f"{max(seconds):.2f}" if rounds > 1 else ""
        ratio = f"{best[name] / best[against]:.2f} × {against}" if against else ""
        print(f"| {name} | {best[name]:.2f} | {slowest} | {max(memory):.2f} | {ratio} |", flush=True)


def run(source, *options):
    """Into an empty store."""
    return [*SOILBATCH, "run", source, "--store", FRESH, "--no-dashboard", *options]


def on_last_store(*arguments):
    return [*SOILBATCH, *arguments, f"--store={FRESH}"]


def make(statement):
    """In a process of its own: a child's peak memory starts from its parent's."""
    setup = f"import sys; sys.path.insert(0, {str(HERE)!r}); from survey import *; "
    subprocess.run([sys.executable, "-c", setup + statement], check=True)


def other(name):
    return [sys.executable, HERE / "others.py", name, "1m.parquet", "out.parquet"]


def on_cluster():
    dask, address = [sys.executable, "-m", "dask"], f"tcp://127.0.0.1:{PORT}"
    quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    workers = ["worker", address, "--nworkers", "2", "--nthreads", "1"]
    with ExitStack() as stack:
        for arguments in (["scheduler", "--port", str(PORT)], workers):
            stack.callback(subprocess.Popen([*dask, *arguments, *quiet], stderr=subprocess.DEVNULL).terminate)
        time.sleep(8)
        timed([("5 million on two Dask workers", run("5m.parquet", "--scheduler", address), "5 million")])


def small_works():
    """What most users feel: one sample, many small files, and one more row."""
    make("write_small_files(Path('200'), 200); samples(2000).write_csv('2000.csv')")
    make("write_small_files(Path('500'), 500); samples(1, first=10**6).write_csv('one.csv')")
    once([*SOILBATCH, "run", "500", "--store", KEPT, "--no-dashboard"])
    in_python = "import polars, soilbatch; soilbatch.classify(polars.read_csv('one.csv'))"
    works = [
        ("importing", [sys.executable, "-c", "import polars, duckdb"], None),
        ("`classify` of one sample", [*SOILBATCH, "classify", "one.csv"], "importing"),
        ("The same in Python", [sys.executable, "-c", in_python], "importing"),
        ("2,000 rows in one file", run("2000.csv"), None),
        ("In 200 files", run("200"), "2,000 rows in one file"),
        ("A run of one row", run("one.csv"), None),
        (
            "Adding it to 500 files",
            [*SOILBATCH, "run", "one.csv", "--store", COPIED, "--no-dashboard"],
            "A run of one row",
        ),
    ]
    timed(works, rounds=5)


def main(is_quick):
    print("| Work | Best, s | Slowest, s | Peak GiB | Ratio |\n|---|---|---|---|---|")
    small_works()
    if "--small" in sys.argv:
        return
    make("write_parquet(Path('1m.parquet'), 10**6); samples(10**6).write_csv('1m.csv')")
    make("write_points(Path('points'), 10**6); legacy(10**6).write_parquet('legacy.parquet')")
    query = "SELECT uscs_symbol, count(*), avg(fines_pct) FROM samples GROUP BY ALL"
    works = [
        ("floor", other("floor"), None),
        ("geoeq", other("geoeq"), "floor"),
        ("geoeq, with the D-values vectorised", other("geoeq_tuned"), "floor"),
        ("1 million", run("1m.parquet"), "floor"),
        ("`run` with nothing changed", on_last_store("run", "1m.parquet", "--no-dashboard"), "floor"),
        ("A GROUP BY through `sql`", on_last_store("sql", query), "floor"),
        ("The dashboard", on_last_store("dashboard", "-o", "page.html"), None),
        ("From CSV", run("1m.csv"), "1 million"),
        ("As 12 million points and a file of limits", run("points"), "1 million"),
        ("1 million legacy records", run("legacy.parquet"), "1 million"),
        ("`--help`", [*SOILBATCH, "--help"], None),
    ]
    timed(works, rounds=3)
    print(f"The page has {Path('page.html').stat().st_size / 1e6:.1f} MB.", file=sys.stderr)
    if is_quick:
        return
    make("write_parquet(Path('10m.parquet'), 10**7); write_parquet(Path('5m.parquet'), 5 * 10**6)")
    make("write_parquet(Path('more.parquet'), 1000, first=10**7)")
    timed(
        [
            ("10 million", run("10m.parquet"), "1 million"),
            ("5 million", run("5m.parquet"), "1 million"),
            ("Adding 1,000 to those", on_last_store("run", "more.parquet", "--no-dashboard"), "5 million"),
        ]
    )
    on_cluster()
    timed([("geolysis", other("geolysis"), "floor")])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="soilbatch-benchmark-") as folder:
        os.chdir(folder)
        main("--quick" in sys.argv)
        os.chdir(HERE)

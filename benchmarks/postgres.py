"""Times a run from PostgreSQL against the same rows in Parquet, on a server of its own. Run it on an idle machine.

python benchmarks/postgres.py [ROWS]    It fails if the run takes over that of Parquet plus 1.5 times the bare read.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyarrow.parquet as pq
import survey
from adbc_driver_postgresql import dbapi

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from postgres_server import server

ROUNDS = 3


def load(address, rows):
    with dbapi.connect(address, autocommit=True) as connection, connection.cursor() as cursor:
        cursor.adbc_ingest("samples", rows)
        cursor.execute("VACUUM ANALYZE samples")


def read_with_driver(address):
    with dbapi.connect(address) as connection, connection.cursor() as cursor:
        cursor.execute("SELECT * FROM samples")
        cursor.fetch_arrow_table()


def run(source, store):
    command = [sys.executable, "-m", "soilbatch.cli", "run", source, "--store", store, "--no-dashboard"]
    subprocess.run(command, check=True, capture_output=True)


def main(count):
    with tempfile.TemporaryDirectory() as folder, server() as database:
        parquet, store = Path(folder, "survey.parquet"), Path(folder, "store")
        survey.write_parquet(parquet, count)
        load(database.address, pq.read_table(parquet))
        works = {
            "The driver's read": lambda: read_with_driver(database.address),
            "A run from Parquet": lambda: run(parquet, store),
            "A run from PostgreSQL": lambda: run(database.address, store),
        }
        seconds = {name: [] for name in works}
        for _ in range(ROUNDS):
            for name, work in works.items():
                shutil.rmtree(store, ignore_errors=True)
                start = time.perf_counter()
                work()
                seconds[name].append(time.perf_counter() - start)
    print(f"| {count:,} generated samples | Best of {ROUNDS}, s |\n|---|---|")
    for name, times in seconds.items():
        print(f"| {name} | {min(times):.2f} |")
    driver, from_parquet, from_postgres = map(min, seconds.values())
    limit = from_parquet + 1.5 * driver
    print(f"| The limit | {limit:.2f} |")
    return from_postgres > limit


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000))

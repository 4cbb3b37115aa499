"""Where the time of one result part goes: processor time on one thread, the best of four."""

import os
import tempfile
import time
from collections import Counter
from pathlib import Path

os.environ["POLARS_MAX_THREADS"] = "1"

from survey import samples

import soilbatch
from soilbatch.pipelines.runs import planning, results
from soilbatch.pipelines.runs.classification.steps import rules_database
from soilbatch.pipelines.store import parquet
from soilbatch.pipelines.store.folder import Store

SAMPLES = 100_000
STAGES = {
    "Load and parse the raw rows": (results, "assemble"),
    "Curves, fractions, D-values and indices, in polars": (results, "compute"),
    "Classes, moves, textures and descriptive classes, in DuckDB": (results, "classify"),
    "Encode, hash and write the Parquet": (parquet, "put"),
    "The whole part": (results, "write_part"),
}
spent = Counter()


def watch(stage, module, name):
    function = getattr(module, name)

    def timed(*arguments):
        start = time.process_time()
        result = function(*arguments)
        spent[stage] += time.process_time() - start
        return result

    setattr(module, name, timed)


with tempfile.TemporaryDirectory() as folder:
    source, store = Path(folder, "survey.parquet"), Store(Path(folder, "store"))
    samples(SAMPLES).write_parquet(source)
    soilbatch.run(source, store.folder, dashboard=False)
    (batch,) = planning.plan(store.folder, store.read())
    rules_database().execute("SET threads = 1")
    for stage, place in STAGES.items():
        watch(stage, *place)
    rounds = []
    for _ in range(4):
        spent.clear()
        results.write_part(batch)
        rounds.append(dict(spent))
    for stage in STAGES:
        print(f"| {stage} | {min(seconds[stage] for seconds in rounds) * 1e6 / SAMPLES:.1f} |")

import polars as pl
from polars.testing import assert_frame_equal

import soilbatch
from soilbatch.data.generate import survey
from support import DEMO


def test_the_seed_gives_the_bundled_survey():
    tables = survey()
    assert sorted(tables) == sorted(path.name for path in DEMO.iterdir())
    for name, table in tables.items():
        assert_frame_equal(pl.read_csv(DEMO / name, schema=table.schema), table)


def test_every_row_of_the_demo_ends_in_a_sample_and_its_raw_sheets_are_reduced(demo_store):
    written = pl.concat(pl.read_csv(path, infer_schema=False)["sample_id"] for path in DEMO.glob("*-samples.csv"))
    tried = pl.concat(pl.read_csv(DEMO / f"{test}-trials.csv")["sample_id"] for test in ("cup", "cone"))
    with soilbatch.connect(demo_store) as database:
        counts = "SELECT count(*), count(uscs_symbol) FILTER (liquid_limit_fitted > 0) FROM samples"
        assert database.execute(counts).fetchall() == [(written.n_unique(), tried.n_unique())]
        assert database.execute("SELECT sum(rows_set_aside) FROM sources").fetchall() == [(0,)]

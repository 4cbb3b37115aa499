"""What must hold for any soil, tried on seeded random ones that crowd the class limits."""

import random

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import soilbatch

SIEVES = ["passing_4.75mm", "passing_2mm", "passing_0.425mm", "passing_0.075mm"]
GIVEN = ["uscs_symbol", "uscs_name", "is1498_symbol", "is1498_group", "aashto_group", "aashto_group_index"]
GIVEN += ["aashto_group_index_capped", "aashto_rating", "uscs_fines_symbol", "is1498_fines_symbol"]
CANDIDATES = {
    "uscs_candidates": "uscs_symbol",
    "is1498_candidates": "is1498_group",
    "aashto_candidates": "aashto_group",
}


def soil(chance):
    def near(limits, low, high):
        on_a_limit = chance.choice(limits) + chance.choice([-1, -0.5, -0.1, 0, 0, 0.1, 0.4, 1])
        return float(round(min(max(chance.choice([on_a_limit, chance.uniform(low, high)]), low), high), 2))

    fines = near([5, 10, 12, 15, 25, 35, 50, 70, 85], 0, 100)
    p4 = near([85, 100, (100 + fines) / 2, fines + 15], fines, 100)
    p2 = near([50], fines, p4)
    ll = near([25, 35, 40, 50], 12, 120)
    pi = 0 if chance.random() < 0.1 else near([0, 4, 7, 10, ll - 30, 0.73 * (ll - 20)], 0, ll - 5)
    return dict(zip(SIEVES, [p4, p2, near([30, 50], fines, p2), fines], strict=True)) | {
        "cu": near([4, 6], 1, 40),
        "cc": near([1, 3], 0.2, 4),
        "liquid_limit": ll,
        "plastic_limit": round(ll - pi, 2),
        "organic": chance.random() < 0.1,
    }


def table(soils):
    types = dict.fromkeys(soils[0], pl.Float64) | {"organic": pl.Boolean}
    return pl.DataFrame(soils, schema=types).select(pl.format("s{}", pl.row_index()).alias("sample_id"), pl.all())


@pytest.fixture(scope="module")
def soils():
    chance = random.Random(1498)
    return [soil(chance) for _ in range(1500)]


@pytest.fixture(scope="module")
def complete(soils):
    return soilbatch.classify(table(soils))


@pytest.fixture(scope="module")
def gapped(soils):
    """Sieves go only from the ends, and Cu and Cc with no curve to give them, so that nothing is interpolated."""
    chance, rows = random.Random(2487), []
    for row in soils:
        blank = SIEVES[: chance.choice([0, 0, 1, 2, 3])] + SIEVES[4 - chance.choice([0, 0, 1, 2]) :]
        blank += [name for name in ("liquid_limit", "plastic_limit") if chance.random() < 0.3]
        if len(set(SIEVES) - set(blank)) <= 1:
            blank += [name for name in ("cu", "cc") if chance.random() < 0.5]
        rows.append(row | dict.fromkeys(blank))
    return table(rows)


@pytest.fixture(scope="module")
def incomplete(gapped):
    return soilbatch.classify(gapped)


def test_complete_soils_get_every_class_and_reach_every_group(complete):
    assert complete.select(GIVEN).null_count().sum_horizontal().item() == 0
    assert [complete[name].n_unique() for name in ("uscs_symbol", "is1498_group", "aashto_group")] == [25, 17, 12]
    assert complete.select(pl.col("is1498_symbol").str.contains(pl.col("is1498_group")).all()).item()


def test_results_do_not_depend_on_row_order_column_order_or_company(gapped, incomplete):
    others = soilbatch.classify(gapped.sample(400, shuffle=True, seed=1).select(reversed(gapped.columns)))
    expected = others.select("sample_id").join(incomplete, on="sample_id", maintain_order="left")
    assert_frame_equal(others.drop("source_row"), expected.drop("source_row"), check_column_order=False)


def assert_true_to(complete, gapped, incomplete):
    untested = gapped.select(pl.all_horizontal(pl.col("liquid_limit", "plastic_limit").is_null())).to_series()
    is_assumed = untested & incomplete["is_non_plastic"].fill_null(False)
    both = incomplete.join(complete, on="sample_id", suffix="_true", maintain_order="left").filter(~is_assumed)
    for name in GIVEN:
        assert 100 < both[name].count() < both.height
        assert both.filter(pl.col(name) != pl.col(f"{name}_true"))["sample_id"].to_list() == [], name
    for name, truth in CANDIDATES.items():
        assert both[name].count() > 100
        assert both.filter(~pl.col(name).list.contains(pl.col(f"{truth}_true")))["sample_id"].to_list() == [], name


def test_blanks_never_give_a_false_class_or_lose_the_true_one(gapped, complete, incomplete):
    assert_true_to(complete, gapped, incomplete)


def test_blank_fractions_never_give_a_false_class_or_lose_the_true_one(soils, complete):
    chance, rows = random.Random(145), []
    for row in soils:
        coarse, fines = row["passing_4.75mm"], row["passing_0.075mm"]
        clay = round(fines * chance.random(), 2)
        known = {"gravel_pct": 100 - coarse, "sand_pct": coarse - fines, "silt_pct": fines - clay, "clay_pct": clay}
        known |= {name: row[name] for name in ("passing_0.075mm", "liquid_limit", "plastic_limit")}
        kept = {name: round(value, 2) if chance.random() < 0.5 else None for name, value in known.items()}
        rows.append(kept | {name: row[name] for name in ("cu", "cc", "organic")})
    gapped = table(rows)
    assert_true_to(complete, gapped, soilbatch.classify(gapped))


def by_macros(samples):
    with soilbatch.connect() as database:
        database.register("samples", samples)
        unified = "gravel_pct, sand_pct, fines_pct, cu, cc, liquid_limit, liquid_limit - plastic_limit"
        highway = "p2_pct, p425_pct, fines_pct, liquid_limit, liquid_limit - plastic_limit"
        calls = [f"{name}({unified}, organic := is_organic) AS {name}" for name in GIVEN[:3]]
        calls += [f"{name}({highway}) AS {name}" for name in GIVEN[4:7]]
        return database.sql(f"SELECT {', '.join(calls)} FROM samples").pl()


def test_macros_agree_with_the_pipeline(complete):
    macros = by_macros(complete)
    assert_frame_equal(macros, complete.select(macros.columns))


def test_macros_never_claim_more_than_the_pipeline(incomplete):
    """A PL with no LL cannot be passed to a macro, so those records are left out."""
    incomplete = incomplete.filter(pl.col("liquid_limit").is_not_null() | pl.col("plastic_limit").is_null())
    macros = by_macros(incomplete)
    for name in macros.columns:
        assert incomplete.filter(macros[name].is_not_null() & macros[name].ne_missing(incomplete[name])).is_empty(), (
            name
        )


def test_borderline_flags_match_the_classes_of_moved_soils(soils, complete):
    def moves(row):
        p4, fines = row["passing_4.75mm"], row["passing_0.075mm"]
        for step in (-1, 1):
            yield row | {"passing_4.75mm": min(max(p4 + step, fines), 100)}
            yield row | {"passing_0.075mm": min(max(fines + step, 0), p4)}
            yield row | {name: row[name] + step for name in ("liquid_limit", "plastic_limit")}
            yield row | {"plastic_limit": row["plastic_limit"] + step}

    plastic = [number for number, row in enumerate(soils) if row["liquid_limit"] > row["plastic_limit"]]
    moved = soilbatch.classify(table([new for n in plastic for new in moves(soils[n])]).drop(SIEVES[1:3]))
    for system in ("uscs", "is1498"):
        changed = moved[f"{system}_symbol"].reshape((-1, 8)).to_list()
        before = complete[plastic].select(f"{system}_symbol", f"{system}_is_borderline").rows()
        assert [flag for _, flag in before] == [
            set(new) != {old} for new, (old, _) in zip(changed, before, strict=True)
        ]


@pytest.mark.parametrize(
    ("call", "answer"),
    [
        ("uscs_symbol(0, 10, 90, null, null, 20.1, 20.1 - 13.1)", "CL-ML"),
        ("uscs_symbol(null, null, 90, null, null, 30, 30 - 0)", "ML"),
        ("uscs_symbol(0, 70, 30, null, null, null, null)", None),
        ("uscs_symbol(40, 40, 40, null, null, 40, 20)", None),
        ("uscs_symbol(0, 10, 90, null, null, 0.4, 0.2)", None),
        ("uscs_symbol(0, 10, 90, null, null, 'NaN'::DOUBLE, 'NaN'::DOUBLE)", None),
        ("uscs_symbol(0, 10, 90, null, null, 'inf'::DOUBLE, 'inf'::DOUBLE)", None),
        ("uscs_symbol('NaN'::DOUBLE, 10, 90, null, null, 40, 20)", "CL"),
        ("aashto_group_index(100, 90, 80, 'NaN'::DOUBLE, 'NaN'::DOUBLE)", None),
        ("is1498_symbol(0, 10, 90, null, null, 40, 15, tolerance := 0)", "CI"),
        ("aashto_group(100, 70, 3, null, null)", "A-3"),
        ("aashto_group(100, 20, 60, 40, 20)", None),
        ("usda_texture(29.4, 29.4, 39.2)", "clay"),
        ("usda_texture(40, null, 20)", "loam"),
        ("usda_texture(40, 40, 40)", None),
        ("bpr_texture(15, 50, 35)", "silty clay"),
    ],
)
def test_macros_tidy_their_arguments(call, answer):
    with soilbatch.connect() as database:
        assert database.sql(f"SELECT {call}").fetchall() == [(answer,)]

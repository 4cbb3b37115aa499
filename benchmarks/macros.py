"""Each macro on a million rows, against a one-line CASE on the same rows. The best of five counts."""

import time

from survey import samples

import soilbatch

UNIFIED = "gravel_pct, sand_pct, fines_pct, cu, cc, liquid_limit, plasticity_index"
AASHTO = "p2_pct, p425_pct, fines_pct, liquid_limit, plasticity_index"
WORKS = {
    "A one-line CASE": "CASE WHEN fines_pct >= 50 AND liquid_limit >= 50 THEN 'CH' WHEN fines_pct >= 50 THEN 'CL' END",
    "`uscs_symbol`": f"uscs_symbol({UNIFIED})",
    "`is1498_symbol`": f"is1498_symbol({UNIFIED})",
    "`aashto_group`": f"aashto_group({AASHTO})",
    "`usda_texture`": "usda_texture(usda_sand_pct, usda_silt_pct, usda_clay_pct)",
    "`uscs_name`": f"uscs_name({UNIFIED})",
}


def seconds(database, expression):
    start = time.perf_counter()
    database.execute(f"SELECT {expression} AS class, count(*) FROM tests GROUP BY class").fetchall()
    return time.perf_counter() - start


with soilbatch.connect() as database:
    database.register("results", soilbatch.classify(samples(10**6)))
    database.execute("CREATE TABLE tests AS FROM results")
    best = {name: min(seconds(database, expression) for _ in range(5)) for name, expression in WORKS.items()}
    print("| Work | Best, s | Ratio |\n|---|---|---|")
    for name, took in best.items():
        print(f"| {name} | {took:.3f} | {took / best['A one-line CASE']:.0f} |")

"""The verdict and the cause for recorded classes, and the steps that `explain` gives."""

import pytest

import soilbatch
from support import write

SOILS = {
    # passing 4.75, 2, 0.425 and 0.075 mm; Cu, Cc; LL, PI
    "clay": "100,100,95,80,,,45,25",
    "clay-ll-49": "100,100,95,80,,,49,30",
    "clay-ll-47": "100,100,95,80,,,47,30",
    "clay-ll-46": "100,100,95,80,,,46,30",
    "clay-ll-22": "100,100,95,80,,,22,10",
    "clay-ll-38": "100,100,95,80,,,38,20",
    "elastic-silt": "100,100,95,80,,,60,15",
    "silty-clay": "100,100,95,80,,,22,6",
    "half-fines": "100,100,95,50,,,45,25",
    "clayey-sand": "100,100,95,30,,,38,20",
    "sand-f-13": "100,100,95,13,,,38,20",
    "sand-pi-2": "100,100,95,30,,,,2",
    "fine-sand": "100,100,80,3,2,1,NP,NP",
    "gravel": "40,30,20,8,30,2,NP,NP",
    "gravel-pi-6": "40,30,20,8,30,2,22,6",
    "no-limits": "100,100,95,30,,,,",
    "gravel-only": "69.9,,,,,,45,25",
    "silty-sand": "100,100,95,30,,,NP,NP",
    "no-grading": ",,,,,,45,25",
}
SHARES = {"loam": "40,40,20", "near-clay": "30,30.5,39.5", "sandy": "50,26,24", "clay-only": ",,30"}

CASES = [
    line.split(" | ")
    for line in """
uscs | clay | cl | agrees | -
uscs | clay | Lean clay (CL) | agrees | -
uscs | silty-clay | ml / cl | agrees | -
uscs | clay | brown fill | unreadable | not a class of this system
uscs | clay | CI | unreadable | not a class of this system
uscs | silty-clay | ML | partly | a PI limit
uscs | clay-ll-47 | CL/CH | partly | an LL limit
uscs | clay-ll-49 | cl or ch | partly | an LL limit
uscs | clay-ll-46 | CL/CH | differs | an LL limit
uscs | sand-f-13 | SP-SC | partly | 5 or 12 % fines
uscs | clay-ll-49 | CH | borderline | an LL limit
uscs | clay-ll-47 | CH | differs | an LL limit
uscs | half-fines | SC | borderline | 50 % fines
uscs | clay | SC | differs | 50 % fines
uscs | clayey-sand | GC | differs | gravel against sand
uscs | clayey-sand | SP | differs | 5 or 12 % fines
uscs | fine-sand | SW | differs | grading
uscs | elastic-silt | CH | differs | the A-line
uscs | clayey-sand | SM | differs | the A-line
uscs | clay-ll-22 | ML | differs | a PI limit
uscs | sand-pi-2 | SC | differs | a PI limit
uscs | clay | OL | unverifiable | missing tests
uscs | clay | OH | differs | an LL limit
uscs | clay | Pt | unverifiable | missing tests
uscs | no-limits | SC | unverifiable | missing tests
uscs | no-limits | CL | differs | 50 % fines
uscs | no-grading | GC | unverifiable | missing tests
uscs | no-grading | SM | differs | the A-line
is1498 | clay | CI | agrees | -
is1498 | silty-clay | CL-ML | agrees | -
is1498 | half-fines | SC | partly | 50 % fines
is1498 | clay-ll-49 | CI-CH | partly | an LL limit
is1498 | sand-f-13 | SP | borderline | 5 or 12 % fines
is1498 | silty-sand | SM (d) | agrees | -
is1498 | gravel-only | GC-SC | unverifiable | missing tests
is1498 | clay | CL | differs | an LL limit
is1498 | clay | MI | differs | the A-line
aashto | clay | a-7-6 (20) | agrees | -
aashto | clay-ll-38 | A-6b | agrees | -
aashto | gravel | A1a | agrees | -
aashto | clay | A-9 | unreadable | not a class of this system
aashto | clay | A-7 | partly | subgroup not recorded
aashto | clay | A-7-5 | differs | a PI limit
aashto | clay | A-6 | differs | an LL limit
aashto | clay-ll-22 | A-6 | borderline | a PI limit
aashto | clay | A-2-7 | differs | 35 % fines
aashto | clay | A-8 | unverifiable | missing tests
aashto | fine-sand | A-2-4 | differs | a PI limit
aashto | fine-sand | A-1-b | differs | grading
aashto | gravel | A-2-6 | differs | a PI limit
aashto | gravel | A-2-4 | differs | grading
aashto | gravel-pi-6 | A-2-4 | borderline | a PI limit
aashto | clayey-sand | A-3 | differs | a PI limit
aashto | no-limits | A-2-6 | unverifiable | missing tests
aashto | no-limits | A-6 | differs | 35 % fines
usda | loam | Gravelly LOAM | agrees | -
usda | sandy | fine sandy clay loam | agrees | -
usda | loam | muck | unreadable | not a class of this system
usda | near-clay | clay | borderline | a clay limit
usda | near-clay | clay loam/clay | partly | a clay limit
usda | loam | clay loam | differs | a clay limit
usda | loam | silt loam | differs | a sand or silt limit
usda | sandy | loam | differs | a sand or silt limit
usda | clay-only | clay loam | unverifiable | missing tests
usda | clay-only | clay | differs | a clay limit
""".strip().splitlines()
]

SYSTEMS = ("uscs", "is1498", "aashto")
HEADER = "sample_id,passing_4.75mm,passing_2mm,passing_0.425mm,passing_0.075mm,cu,cc,liquid_limit,plasticity_index"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verdicts")
    soils = [HEADER + "".join(f",recorded_{system}" for system in SYSTEMS)]
    soils += [f"{name},{values},,," for name, values in SOILS.items()]
    shares = ["sample_id,usda_sand_pct,usda_silt_pct,usda_clay_pct,recorded_usda"]
    for number, (system, soil, recorded, _, _) in enumerate(CASES):
        if system == "usda":
            shares.append(f"case-{number},{SHARES[soil]},{recorded}")
        else:
            soils.append(",".join([f"case-{number}", SOILS[soil], *(recorded * (system == s) for s in SYSTEMS)]))
    inputs = [write(folder, "soils.csv", "\n".join(soils)), write(folder, "shares.csv", "\n".join(shares))]
    soilbatch.run(inputs, folder / "store", dashboard=False)
    return folder / "store"


@pytest.fixture(scope="module")
def verdicts(store):
    with soilbatch.connect(store) as database:
        rows = database.sql("SELECT sample_id, system, verdict, coalesce(cause, '-') FROM audit").fetchall()
    return {sample: rest for sample, *rest in rows}


@pytest.mark.parametrize("number", range(len(CASES)), ids=[":".join(case[:3]) for case in CASES])
def test_verdict_and_cause(verdicts, number):
    system, _, _, verdict, cause = CASES[number]
    assert verdicts[f"case-{number}"] == [system, verdict, cause]


def test_explain_gives_each_decision_with_its_numbers(store):
    steps = soilbatch.explain("clayey-sand", store).steps
    assert "fines 30 % < 50: coarse-grained" in steps["uscs"]
    assert "gravel 0 % ≤ sand 70 %: sand" in steps["uscs"]
    assert "PI 20 above the A-line at 13.14, and > 7: clay" in steps["is1498"]
    assert "PI 20 > 10: clayey; LL 38 ≤ 40" in steps["aashto"]


def test_explain_says_what_is_open(store):
    steps = soilbatch.explain("no-grading", store).steps
    assert steps["uscs"][0] == steps["is1498"][0] == "no grading: coarse or fine is open"
    assert steps["aashto"][0] == "no grading: granular or not is open"


def test_a_joined_sample_with_its_id_written_once_is_audited_and_explained(tmp_path):
    sieves = write(tmp_path, "a.csv", "Sample,Sieve,% passing\nA,No. 4,100\n,No. 200,80")
    register = write(tmp_path, "b.csv", "Sample,LL,PL,USCS\nZ,30,20,\nA,45,20,CH")
    soilbatch.run([sieves, register], tmp_path / "store", dashboard=False)
    audit = soilbatch.audit(tmp_path / "store")
    assert audit.review.select("verdict", "source_file", "source_row").rows() == [("differs", "b.csv", 3)]
    assert audit.by_source["source_file"].to_list() == ["b.csv"]
    assert soilbatch.explain("A", tmp_path / "store").inputs["source_row"].to_list() == [2, 3, 3]


def test_explain_leaves_no_step_out(tmp_path):
    source = tmp_path / "boundaries.csv"
    source.write_text(
        "sample_id,gravel_pct,sand_pct,fines_pct,cu,cc,liquid_limit,plastic_limit\n"
        "hatched,60,32,8,9,2,22,16\ntied,49,49,2,5,2,NP,NP\nrounded,0,39.5,60.5,,,44.6,25\n"
    )
    soilbatch.run(source, tmp_path / "store", dashboard=False)
    hatched, tied, rounded = (
        soilbatch.explain(name, tmp_path / "store").steps for name in ("hatched", "tied", "rounded")
    )
    assert any("between silt and clay falls to the non-plastic side: M" in step for step in hatched["is1498"])
    assert "as a gravel, Cu 5 > 4, Cc 2 from 1 to 3: well-graded" in tied["is1498"]
    assert "as a sand, Cu 5 ≤ 6, Cc 2 from 1 to 3: poorly graded" in tied["is1498"]
    assert rounded["aashto"][0] == "rounded to whole numbers: fines 60.5 → 61, LL 44.6 → 45, PI 19.6 → 20"
    # 26 × 0.225 + 0.01 × 46 × 10
    assert any(step.endswith("(61 − 15)(20 − 10) = 10.45, rounded to 10") for step in rounded["aashto"])

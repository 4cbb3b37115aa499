"""Samples against a specification: on each limit, within bounds, and with a wrong specification."""

import pytest

import soilbatch
from support import ROOT, command, from_csv, write

HEADER = "quantity,min,max,one_of,none_of\n"
LAB = """
    sample_id,passing_20mm,passing_4.75mm,passing_0.425mm,passing_0.075mm,LL,PL,CBR,Source,description
    on,100,55,20,5,26,20,30,River bed,
    over,100,55.1,20,5,26.1,20,29.9,Quarry,
    np,100,40,20,8,NP,NP,>30,Quarry,
    assumed,100,40,20,3,,,<30,,
    bounded,100,,4,,40,20,not done,,
    fine,100,100,100,90,,,,,
    dark,100,100,100,90,60,25,,,Peaty CLAY
"""
# The first letter of each sample's result, in the order above.
RESULTS = {
    "passing_4.75mm,25,55,,": "pfppuff",
    "No. 200,,5,,": "ppfppff",
    "passing_37.5mm,100,,,": "ppppppp",
    "fines_pct,,4,,": "fffppff",
    "fines_pct,2,,,": "ppppupp",
    "PI,,6,,": "pfpufuf",
    "plasticity_index,6,,,": "ppfupup",
    "liquid_limit,,26,,": "pfpufuf",
    "liquid_limit,26,,,": "ppuupup",
    "cbr,30,,,": "pfpfuuu",
    "Source,,,River bed,": "pffuuuu",
    "is1498_group,,,,OL OI OH Pt": "ppppppu",
    "aashto_group,,,A-1 A-3,": "ppppfff",
    "uscs_symbol,,,CL; CH,": "fffffup",
}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("check")
    return soilbatch.run(write(folder, "lab.csv", LAB), folder / "store", dashboard=False).store


@pytest.mark.parametrize("requirement", RESULTS)
def test_one_requirement(store, tmp_path, requirement):
    results = soilbatch.check(write(tmp_path, "spec.csv", HEADER + requirement), store)
    assert "".join(result[0] for result in results["result"]) == RESULTS[requirement]


def test_a_failure_outweighs_a_doubt_and_each_is_named_with_its_value(store, tmp_path):
    from_csv(HEADER + "PI,,6,,\nCBR,30,,,\npassing_4.75mm,25,55,,").write_excel(tmp_path / "spec.xlsx")
    done = command("check", tmp_path / "spec.xlsx", "--store", store, "--format", "csv", "--where", "fines_pct < 6")
    assert from_csv(done.stdout).select("sample_id", "result", "reasons").rows()[::2] == [
        ("on", "pass", None),
        (
            "assumed",
            "fail",
            "CBR is <30 (required: at least 30); "
            "PI is not tested, and only assumed to be non-plastic (required: at most 6)",
        ),
    ]
    assert "3 samples: 1 pass, 2 fail, 0 undecided." in done.stderr


def test_each_wrong_row_is_named(store, tmp_path):
    rows = (
        'plasticty_index,,6,,\nCBR,30,20,,\nCBR,lots,,,\nCBR,,,,\nuscs_symbol,,,CI,\nuscs_symbol,1,,,\n"x\'); --",1,,,'
    )
    with pytest.raises(soilbatch.InputError) as refusal:
        soilbatch.check(write(tmp_path, "spec.csv", HEADER + rows), store)
    wanted = (
        "plasticity_index",
        "above its maximum",
        "no number",
        "nothing",
        "no class of USCS",
        "only",
        "no quantity",
    )
    for row, (line, words) in enumerate(zip(str(refusal.value).splitlines(), wanted, strict=True), 2):
        assert f"row {row}: " in line
        assert words in line


@pytest.mark.parametrize("example", [path.stem for path in (ROOT / "data/specifications").iterdir()])
def test_each_example_rejects_a_fat_clay(store, example):
    assert soilbatch.check(example, store, where="sample_id = 'dark'")["result"].to_list() == ["fail"]

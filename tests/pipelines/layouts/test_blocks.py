"""Forms that are read with no options. Each sheet gives the values that were typed into it, and no others."""

import pytest

from soilbatch.schema.errors import InputError, NotLabDataError
from support import classify_text

SIEVING = "Sieve (mm),Mass retained (g) // 4.75,20 // 0.425,100 // 0.075,160 // Pan,120"
SIEVED = {"size_mm": [4.75, 0.425, 0.075, 0], "retained_g": [20, 100, 160, 120]}
CUP = "No. of blows,16,25,39 // Container + wet soil,38.8,38,37.2 // Container + dry soil,30,30,30 // Tare,10,10,10"
CUPS = {"blows": [16, 25, 39], "wet_g": [38.8, 38, 37.2], "dry_g": [30] * 3, "tare_g": [10] * 3}
TIN = "Container + wet soil,22,23 // Container + dry soil,20,20 // Tare,10,10"
TINS = {"wet_g": [22, 23], "dry_g": [20, 20], "tare_g": [10, 10]}
LIMITS = {"liquid_limit": [40], "plastic_limit": [20]}


def of(table, **constants):
    return table | {name: [value] * len(next(iter(table.values()))) for name, value in constants.items()}


def beside(*blocks, gap=1):
    lines = [[line.split(",") for line in block.split(" // ")] for block in blocks]
    widths = [max(map(len, block)) + gap for block in lines]
    rows = (
        [
            cell
            for block, width in zip(lines, widths, strict=True)
            for cell in ([*block, *[[]] * 30][n] + [""] * 30)[:width]
        ]
        for n in range(max(map(len, lines)))
    )
    return " // ".join(",".join(row) for row in rows)


FORMS = {
    "results below": (
        f"Sample No: A1 // {SIEVING} //  // Liquid limit,40 // Plastic limit,20",
        [of(SIEVED, sample_id="A1"), of(LIMITS, sample_id="A1")],
    ),
    "results right under the pan": (f"{SIEVING} // Liquid limit,40 // Plastic limit,20", [SIEVED, LIMITS]),
    "results above": (f"LL = 40,PL = 20 // {SIEVING}", [SIEVED, LIMITS]),
    "results under their labels": (f"{SIEVING} //  // LL,PL // 40,20", [SIEVED, LIMITS]),
    "results beside, with no gap": (
        beside(SIEVING, "Results // Liquid limit,40 // Plastic limit,20", gap=0),
        [SIEVED, LIMITS],
    ),
    "a result and its rounding": (
        f"{SIEVING} // Liquid limit,40,40 // Plastic limit,%,20.4,20",
        [SIEVED, LIMITS | {"plastic_limit": [20.4]}],
    ),
    "non-plastic": (f"{SIEVING} // Plastic limit:,NP", [SIEVED, {"plastic_limit": ["NP"]}]),
    "a blank form's zeros": (f"{SIEVING} // Liquid limit,0 // Plastic limit,0 // Plasticity index,#DIV/0!", [SIEVED]),
    "a chart's legend": (f"Report // {SIEVING} //  // Gravel,4.75 // Sand,0.075 // Fines,0.002", [SIEVED]),
    "keys and a total": (
        f"Borehole:,BH-2,,Depth:,5,ft // Sample No:,7,,Date:,2020-01-02 // Total dry mass,:,400,g // {SIEVING}",
        [of(SIEVED, sample_id="7", location_id="BH-2", depth_m=1.524, total_mass_g=400)],
    ),
    "keys in a row": (
        f"Borehole,Sample No,Depth // BH-2,7,1.5 //  // {SIEVING}",
        [of(SIEVED, sample_id="7", location_id="BH-2", depth_m=1.5)],
    ),
    "keys in one cell": (f"Borehole: BH-2; Sample No: 7 // {SIEVING}", [of(SIEVED, sample_id="7", location_id="BH-2")]),
    "an id left blank": (f"Sample No:,,Date:,2020-01-02 // {SIEVING}", [SIEVED]),
    "a total that is only the sum": (f"Report // {SIEVING} // Total mass,400", [SIEVED]),
    "workings under the pan": (f"Report // {SIEVING} // Loss,0.3 // Tested by,Ann", [SIEVED]),
    "merged columns": (
        "Report // Sieve (mm),,,Mass retained (g) // 4.75,,,20 // 0.425,,,100 //  // 0.075,,,160 // Pan,,,120",
        [SIEVED],
    ),
    "a header of three rows": (
        "Report // Sieve,Mass // size,retained // (mm),(g) // " + SIEVING.partition(" // ")[2],
        [SIEVED],
    ),
    "sieves along a row": (
        "Sample No:,7 //  // Sieve (mm),4.75,0.425,0.075,Pan // Mass retained (g),20,100,160,120",
        [of(SIEVED, sample_id="7")],
    ),
    "three blocks": (beside(SIEVING, f"{CUP} // Plastic limit // {TIN}"), [SIEVED, CUPS, of(TINS, test="pl")]),
    "side by side, with no gap": (beside(SIEVING, CUP, gap=0), [SIEVED, CUPS]),
    "two titles over one block": (
        f"Liquid limit // {CUP} //  // ,Plastic limit,Natural water content // {TIN}",
        [CUPS, TINS | {"test": ["pl", "natural"]}],
    ),
    "two blocks of tins side by side": (
        beside(f"Liquid limit // {CUP}", f"P L A S T I C  L I M I T //  // {TIN}"),
        [CUPS, of(TINS, test="pl")],
    ),
    "a subtitle names no test": (
        f"{CUP} // Plastic limit // Moisture content determination // {TIN}",
        [CUPS, of(TINS, test="pl")],
    ),
    "numbers, symbols and units": (
        "Plastic limit // 1,Container + wet soil,W2,g,22,23 // 2,Container + dry soil,W3,g,20,20 // 3,Tare,W1,g,10,10",
        [of(TINS, test="pl")],
    ),
    "a chart's numbers beside the trials": (
        beside(f"Liquid limit //  // {CUP}", "76 // 63 // 50 // 38 // 25 // 19 // 12"),
        [CUPS],
    ),
    "a trial that was not made": (CUP.replace(",39", ",39,45").replace("37.2", "37.2,0"), [CUPS]),
    "upright trials under titles": (
        "Liquid limit // Blows,Water content // 16,44 // 39,36 // Plastic limit // No,Water content // 1,20 // 2,22",
        [{"blows": [16, 39], "water_content_pct": [44, 36]}, {"water_content_pct": [20, 22], "test": ["pl", "pl"]}],
    ),
    "a hydrometer with its constants": (
        "Dry mass (g),50 // Meniscus correction,1 // Elapsed time,Reading // 2,40 // 30,25",
        [of({"elapsed_min": [2, 30], "reading": [40, 25]}, dry_mass_g=50, meniscus_correction=1)],
    ),
    "labels alone": (
        "Sample No:,7,,Liquid limit,40 // Depth:,1.5,,Plastic limit,20",
        [of(LIMITS, sample_id="7", depth_m=1.5)],
    ),
    "one form under another": (
        f"Borehole: BH1 // Sample No:,1 // {SIEVING} // LL,40 // PL,20 //  // Sample No:,2 // {SIEVING}",
        [of(table, sample_id=name, location_id="BH1") for table, name in ((SIEVED, "1"), (LIMITS, "1"), (SIEVED, "2"))],
    ),
    "one form beside another": (
        beside(f"Sample No:,1 // {SIEVING}", f"Sample No:,2 // {SIEVING} // LL,40 // PL,20"),
        [of(SIEVED, sample_id="1"), of(SIEVED, sample_id="2"), of(LIMITS, sample_id="2")],
    ),
    "one header for two samples": (
        f"Sample 1 // {SIEVING} // Sample 2 // {SIEVING.partition(' // ')[2]}",
        [of(SIEVED, sample_id="1"), of(SIEVED, sample_id="2")],
    ),
    "a chart's copy of the sieves": (
        beside(f"Report // {SIEVING}", "Size,Retained (g) // 4.75,20 // 0.425,100".replace("Size", " // Size")),
        [SIEVED],
    ),
    "a chart's A-line": (f"{SIEVING} //  // LL,PI // 20,0 // 100,58", [SIEVED]),
}


@pytest.mark.parametrize("name", ["lab.csv", "lab.xlsx"])
@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_its_blocks(form, name, save, tables_of):
    text, expected = FORMS[form]
    tables = tables_of(save(text, name))
    assert [table for table in tables if table not in expected] == []
    assert len(tables) == len(expected)
    assert ("is not read" in tables[0].notes) == (form == "a chart's A-line")


TWO = {"sample_id": ["A", "B"], "liquid_limit": [40, 50], "plastic_limit": [20, 25]}
FINES = {"sample_id": ["A", "B"], "fines_pct": [60, 70]}
TABLE = "Sample,LL,PL // A,40,20 // B,50,25"
SEVERAL = {
    "another order": (f"{TABLE} //  // Sample,PL,LL // A,20,40 // B,25,50", [TWO, TWO]),
    "a narrower one": (f"{TABLE} // Grading // Sample,Fines // A,60 // B,70", [TWO, FINES]),
    "a wider one": (f"Sample,Fines // A,60 // B,70 //  // {TABLE}", [FINES, TWO]),
    "of one row each": (
        "Sample,LL,PL // A,40,20 //  // Sample,PL,LL // B,25,50",
        [{k: [v[n]] for k, v in TWO.items()} for n in (0, 1)],
    ),
    "side by side": (beside(TABLE, "Sample,Fines // A,60 // B,70"), [TWO, FINES]),
    "one for each borehole": (
        f"Borehole No:,BH1 // {TABLE} //  // Borehole No:,BH2 // {TABLE} //  // Sample,Fines // A,60 // B,70",
        [of(TWO, location_id="BH1"), of(TWO, location_id="BH2"), of(FINES, location_id="BH2")],
    ),
    "a form under a table": (f"{TABLE} //  // Sample No: A1 // {SIEVING}", [TWO, of(SIEVED, sample_id="A1")]),
    "a form above a table": (f"Sample No: A1 // {SIEVING} //  // {TABLE}", [of(SIEVED, sample_id="A1"), TWO]),
}


@pytest.mark.parametrize("sheet", SEVERAL)
def test_each_table_of_a_sheet_is_read(sheet, save, tables_of):
    assert tables_of(save(SEVERAL[sheet][0])) == SEVERAL[sheet][1]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{SIEVING} //  // {TIN}", "B7:C9 holds water contents, and no title says of which test"),
        (f"{SIEVING} //  // Liquid limit // n,16,25 // G1,38,37", "A7 names the liquid limit"),
        (f"{SIEVING} // Liquid limit,40,55", "A6 has several values for liquid_limit"),
        (f"{SIEVING} // Liquid limit,40 // LL,55", "B6 and B7 give liquid_limit two values"),
        (f"{SIEVING} //  // Container + wet soil,22,23 // Container + dry soil,20,20", "holds only part of a test"),
        (f"{CUP} //  // Maschen,Rest // 4.75,20 // 0.425,100 // 0.075,160", "A7:A9 lists sieves"),
        (f"{SIEVING} //  // Size,Retained (g) // 4.75,99 // 0.425,1", "other values for the sieves of A2:B5"),
        (f"{TABLE} //  // Level,Count,Angle // 1,12,30 // 2,14,31", "The table from row 5 on is not read"),
    ],
)
def test_what_seems_a_test_and_is_not_read_is_said(text, said, save, tables_of):
    [table] = tables_of(save(text))
    assert any(code == "not_read" and said in message for code, message in table.layout.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Sample No:,,Depth:, // Sieve (mm),Mass retained (g),% passing // 4.75,,100 // 0.075,,100 // Pan,,",
        "Sample No:,7 // Sieve (mm),Mass retained (g),% passing // 4.75,0,#DIV/0! // 0.075,0,#DIV/0! // LL,0",
        "Sample No:,,Depth:,- // Tare,g // Container + wet soil,g // Tested by:,Ann",
        f"Proctor compaction test // Sample No:,7 // Moisture content // {TIN}",
        "Project:,Depot // Borehole:,B-2 // z (m),N,Angle // 0.6,6,28 // 1.6,9,29 // 2.6,14,31",
    ],
)
def test_a_blank_form_or_one_of_another_test_gives_no_sample(text, read):
    with pytest.raises(NotLabDataError):
        read(text, "lab.xlsx")


def test_the_questions_of_all_the_blocks_are_asked_at_once(read):
    text = "Sieve,% retained // No. 4,10 // No. 200,40 //  // Liquid limit,40 // Moisture content,0.25"
    with pytest.raises(InputError) as refusal:
        read(text)
    assert [question.column for question in refusal.value.questions] == ["% retained", "Moisture content"]
    assert read(text, columns={"% retained": "retained_pct", "Moisture content": "water_content_pct:fraction"})


def test_the_blocks_of_a_sheet_are_one_sample_and_a_finding_names_its_cell():
    whole = beside(SIEVING, f"{CUP} // Plastic limit // {TIN.replace('23', '22')}").replace(" // ", "\n")
    results = classify_text(f"Borehole: BH1\n{whole}", f"Borehole: BH1\n{whole}".replace("38,", "3B,"))
    assert results.samples.select("sample_id", "fines_pct", "plastic_limit", "uscs_symbol").rows() == [
        ("table-1.csv", 30, 20, "SC"),
        ("table-2.csv", 30, 20, "SC"),
    ]
    finding = results.finding("table-2.csv", "unreadable_value")
    assert (finding["source_row"], finding["source_column"]) == (3, "Container + wet soil")
    assert finding["message"].startswith("Cell F3: '3B'")

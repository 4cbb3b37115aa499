"""Any table with one header row comes back row for row, whatever else it holds. The tables are generated."""

from hypothesis import given, settings
from hypothesis import strategies as st

RESULTS = {
    "liquid_limit": ("LL", "Liquid limit", "Liquid Limit (%)", "wL"),
    "plastic_limit": ("PL", "Plastic limit", "Plastic Limit (%)", "wP"),
    "plasticity_index": ("PI", "Plasticity index"),
    "gravel_pct": ("Gravel", "Gravel (%)"),
    "sand_pct": ("Sand", "% Sand"),
    "fines_pct": ("Fines", "Silt & Clay"),
    "water_content_pct": ("NMC", "Moisture content (%)", "Natural water content"),
}
OTHERS = {
    "Chainage": lambda row: f"{row // 4}+{250 * (row % 4):03}",
    "Side": lambda row: ("LHS", "RHS")[row % 2],
    "CBR": lambda row: 4.5 + row,
    "MDD": lambda row: 1.85,
    "Date tested": lambda row: f"2021-03-{row + 1:02}",
    "Remarks": lambda row: "retested" if row == 1 else "",
    "Sl. No.": lambda row: row + 1,
    "Village": lambda row: ("Northfield", "Eastbrook")[row % 2],
}


@st.composite
def samples(draw):
    plastic, index = draw(st.integers(12, 35)), draw(st.integers(3, 40))
    gravel, sand = draw(st.integers(1, 40)), draw(st.integers(5, 50))
    values = (plastic + index, plastic, index, gravel, sand, 100 - gravel - sand, draw(st.integers(60, 400)) / 10)
    return dict(zip(RESULTS, values, strict=True))


@st.composite
def tables(draw):
    """The text of a table, and the values that it holds."""
    rows = draw(st.lists(samples(), min_size=1, max_size=6))
    fields = draw(st.lists(st.sampled_from(list(RESULTS)), min_size=2, unique=True))
    fields += ["liquid_limit"] * (not {"liquid_limit", "fines_pct"} & set(fields))
    expected = {field: [row[field] for row in rows] for field in fields}
    columns = {draw(st.sampled_from(RESULTS[field])): expected[field] for field in fields}
    others = draw(st.lists(st.sampled_from(list(OTHERS)), max_size=4, unique=True))
    columns |= {name: list(map(OTHERS[name], range(len(rows)))) for name in others}
    if draw(st.booleans()):
        columns["Sample ID"] = expected["sample_id"] = [f"S{number}" for number in range(len(rows))]
    names = draw(st.permutations(list(columns)))
    lines = [names, *zip(*(columns[name] for name in names), strict=True)]
    return " // ".join(",".join(map(str, line)) for line in lines), expected


@settings(max_examples=200)
@given(tables(), st.sampled_from(["lab.csv", "lab.xlsx"]))
def test_a_plain_table_comes_back_row_for_row(save, tables_of, table, name):
    text, expected = table
    assert tables_of(save(text, name)) == [expected]


def test_a_table_with_no_ids_is_no_form(read):
    table = read(
        "Chainage,Gravel,Sand,Fines,LL,PL,PI,NMC // 0+250,5,23,72,41,22,19,14.2 // 0+500,6,30,64,37,21,16,12.8"
    )
    assert (table["plastic_limit"], table["water_content_pct"]) == ([22, 21], [14.2, 12.8])

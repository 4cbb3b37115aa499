"""An edit that says nothing about the soil changes no value, or else a form reports the cells that it cannot read."""

import csv
from itertools import zip_longest

import pytest
from generated_forms import FORMS, SEVERAL

from soilbatch.schema.errors import InputError

TABLES = {
    "limits": "Sample,LL,PL,Fines // A,40,20,70 // B,50,25,80 // C,33,21,45",
    "sieves": "Sample,4.75 mm,0.425 mm,0.075 mm,LL,PL // A,100,60,30,40,20 // B,90,50,20,35,22",
    "no ids": "Gravel,Sand,Fines,LL,PL // 5,23,72,41,22 // 6,30,64,37,21",
    "boreholes": "Borehole,Depth (m),LL,PL // BH1,1.5,40,20 // BH1,3,44,22 // BH2,1.5,50,25",
}
SHEETS = TABLES | {name: text for name, (text, _) in (FORMS | SEVERAL).items()}


def width(rows):
    return max(map(len, rows))


EDITS = {
    "a title": lambda rows: [["Regional Materials Laboratory"], [], *rows],
    "a blank row above": lambda rows: [[], *rows],
    "a blank column before": lambda rows: [["", *row] for row in rows],
    "a remark below": lambda rows: [*rows, [], ["Results relate only to the items received."]],
    "a signature": lambda rows: [*rows, [], ["Tested by", "", "Checked by"], ["(signed)", "", "(signed)"]],
    "a remark beside": lambda rows: [[*rows[0], *[""] * (width(rows) - len(rows[0]) + 2), "office copy"], *rows[1:]],
}


def edited(text, edit):
    rows = edit(list(csv.reader(text.split(" // "))))
    return " // ".join(",".join(f'"{cell}"' if "," in cell else cell for cell in row) for row in rows)


def in_any_order(tables):
    return {(field, str(values)) for table in tables for field, values in table.items()}


@pytest.mark.parametrize("edit", EDITS)
def test_a_harmless_edit_changes_no_value(edit, save, tables_of):
    changed = []
    for name, text in SHEETS.items():
        before = in_any_order(tables_of(save(text, "lab.xlsx")))
        try:
            after = tables_of(save(edited(text, EDITS[edit]), "lab.xlsx"))
        except InputError as error:
            changed.append((name, str(error)))
            continue
        if in_any_order(after) != before and (name in TABLES or "fault" not in str(after)):
            changed.append((name, after))
    assert changed == []


@pytest.mark.parametrize("name", [name for name in TABLES if name != "no ids"])
def test_a_table_that_is_turned_gives_the_same_values(name, save, tables_of):
    turned = edited(TABLES[name], lambda rows: zip_longest(*rows, fillvalue=""))
    assert tables_of(save(turned, "turned.xlsx")) == tables_of(save(TABLES[name]))


@pytest.mark.parametrize("name", TABLES)
def test_blank_lines_inside_a_table_change_no_value(name, save, tables_of):
    spaced = edited(TABLES[name], lambda rows: [[row[0], "", *row[1:]] for row in (rows[0], rows[1], [""], *rows[2:])])
    assert tables_of(save(spaced, "spaced.xlsx")) == tables_of(save(TABLES[name]))

"""The page's requests, without a browser."""

import tomllib

import pytest

import soilbatch
from soilbatch.pipelines.editor.editor import Editor
from soilbatch.schema.options import ReadOptions
from support import write

HEADER = "Minta,Kavics,Finom,Felso,Also"
FIELDS = {"A": "sample_id", "B": "gravel_pct", "C": "fines_pct", "D": "liquid_limit", "E": "plastic_limit"}


class Sheet:
    """One sheet of a folder, with the draft that the page would keep."""

    def __init__(self, folder, name, sheet=None):
        self.editor = Editor(str(folder), ReadOptions())
        file = [found.path.name for found in self.editor.inputs].index(name)
        self.request = {"file": file, "sheet": sheet}
        self.view = self.editor.read(self.request)

    def edit(self, action, cells="A1", value="", **more):
        edit = {"action": action, "cells": cells, "value": value, **more}
        self.view = self.editor.read(self.request | {"draft": self.view["draft"], "edit": edit})
        return self

    def with_fields(self):
        for letter, field in FIELDS.items():
            self.edit("column", f"{letter}2", field)
        return self

    def column(self, title):
        samples = self.view["samples"]
        return [row[samples["columns"].index(title)] for row in samples["rows"]]

    def save(self):
        return self.editor.save(self.request | {"draft": self.view["draft"]})

    def layouts(self):
        self.editor._listing.join()
        return [[(one["name"], one["state"]) for one in layout] for layout in self.editor.layouts({})["layouts"]]


@pytest.fixture
def lab(tmp_path):
    write(tmp_path, "a.csv", f"{HEADER}\nA1,0,80,40,20\nA2,0,80,60,25")
    return tmp_path


def test_copies_are_one_layout_and_those_that_need_an_answer_come_first(lab):
    write(lab, "0.csv", "Sample,Fines,LL,PL\nS,80,40,20")
    write(lab, "b.csv", f"{HEADER}\nB1,0,80,40,20")
    waiting = "needs an answer"
    assert Sheet(lab, "a.csv").layouts() == [[("a.csv", waiting), ("b.csv", waiting)], [("0.csv", "read")]]


def test_a_table_may_have_its_samples_in_columns(tmp_path):
    write(tmp_path, "a.csv", "Minta,A1,A2\nKavics,0,0\nFinom,80,80\nFelso,40,60\nAlso,20,25")
    sheet = Sheet(tmp_path, "a.csv").edit("header across", "A1:A5")
    for row, field in enumerate(FIELDS.values(), 1):
        sheet.edit("column", f"B{row}", field)
    assert sheet.column("USCS") == ["CL", "CH"]
    sheet.save()
    assert soilbatch.classify(tmp_path)["uscs_symbol"].to_list() == ["CL", "CH"]


def test_saving_names_the_files_that_the_plan_does_not_fit(lab):
    write(lab, "b.csv", f"{HEADER}\nB1,0,80,40,20")
    write(lab, "c.csv", HEADER + "".join(f"\nC{n},0,800,400,200" for n in range(12)))
    saved = Sheet(lab, "a.csv").with_fields().save()
    assert (saved["fits"], [one["name"] for one in saved["misfits"]]) == (2, ["c.csv"])


def test_saving_twice_keeps_one_plan_and_what_a_person_wrote(lab):
    file = write(lab, "soilbatch.toml", '# Ask Dept. 4 first\nproject = "North"  # the contract')
    Sheet(lab, "a.csv").with_fields().save()
    file.write_text(file.read_text().replace('"liquid_limit"', '"liquid_limit"  # by cone'))
    sheet = Sheet(lab, "a.csv").edit("column", "E2", "plasticity_index")
    sheet.edit("answer", options={"fractions": "astm"}).save()
    text = file.read_text()
    assert all(comment in text for comment in ("# Ask Dept. 4 first", '"North"  # the contract', "# by cone"))
    [table] = tomllib.loads(text)["table"]
    assert (table["columns"]["Also"], tomllib.loads(text)["fractions"]) == ("plasticity_index", "astm")


def test_an_edit_made_meanwhile_is_kept(lab):
    sheet = Sheet(lab, "a.csv").with_fields()
    file = write(lab, "soilbatch.toml", 'project = "Typed meanwhile"')
    sheet.save()
    assert tomllib.loads(file.read_text()).keys() == {"project", "table"}


def test_an_edit_of_the_same_plan_stops_the_save(lab):
    Sheet(lab, "a.csv").with_fields().save()
    sheet, file = Sheet(lab, "a.csv").edit("column", "B2", "sand_pct"), lab / "soilbatch.toml"
    file.write_text(edited := file.read_text().replace("plastic_limit", "plasticity_index"))
    with pytest.raises(soilbatch.SoilbatchError, match="Nothing was saved"):
        sheet.save()
    assert file.read_text() == edited


def test_a_sheet_that_is_not_read_yet_is_not_saved(lab):
    with pytest.raises(soilbatch.SoilbatchError, match="Nothing was saved"):
        Sheet(lab, "a.csv").save()
    assert not (lab / "soilbatch.toml").exists()


def test_a_skipped_sheet_is_left_out_of_a_run(lab):
    write(lab, "trial.csv", "Sample,Fines,LL,PL\nT,80,40,20")
    Sheet(lab, "a.csv").with_fields().save()
    Sheet(lab, "trial.csv").edit("ignore").save()
    assert soilbatch.classify(lab)["sample_id"].to_list() == ["A1", "A2"]


def test_a_damaged_file_and_a_bad_plan_give_messages(lab):
    (lab / "cut.xlsx").write_bytes(b"PK\x03\x04 cut short")
    assert Sheet(lab, "cut.xlsx").view["problem"]
    sheet = Sheet(lab, "a.csv")
    sheet.view["draft"]["parts"] = [["table", {"header": "nowhere"}]]
    assert "nowhere" in sheet.editor.read(sheet.request | {"draft": sheet.view["draft"]})["problem"]
    write(lab, "soilbatch.toml", 'project = "A"\nproject "B"')
    with pytest.raises(soilbatch.InputError, match="line 2"):
        Sheet(lab, "a.csv")


@pytest.mark.parametrize("file", [-1, 1])
def test_only_the_inputs_can_be_read(lab, file):
    with pytest.raises(soilbatch.UsageError, match="no such file"):
        Editor(str(lab), ReadOptions()).read({"file": file})

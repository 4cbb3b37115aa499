"""Files that are read in other processes give what one process gives."""

import shutil

import soilbatch
from soilbatch.pipelines.runs import read_ahead
from support import write


def contents(store):
    with soilbatch.connect(store) as database:
        return [database.table(name).fetchall() for name in ("samples", "findings", "source_rows")]


def test_workers_give_the_store_and_the_messages_of_one_process(tmp_path, monkeypatch):
    folder = tmp_path / "lab"
    folder.mkdir()
    for number in range(8):
        write(folder, f"{number}.csv", f"Sample,Depth,Fines,LL,PL\nS{number},{100 + number},90,{40 + number},20")
    write(folder, "soilbatch.toml", 'depth_unit = "cm"')
    write(folder, "unclear.csv", "Sample,LL,Liquid limit,PL\nA,40,50,20")
    shutil.copy(folder / "7.csv", folder / "copy.csv")
    alone = soilbatch.run(folder, tmp_path / "alone", dashboard=False)

    read_here, land_file = [], read_ahead.land_file
    monkeypatch.setattr(read_ahead, "LEAST_SECONDS", 0)
    monkeypatch.setattr(read_ahead, "land_file", lambda *how: read_here.append(how[1].path.name) or land_file(*how))
    together = soilbatch.run(folder, tmp_path / "together", dashboard=False, workers=2)

    assert {f"{number}.csv" for number in range(8)} - set(read_here), "no file was left to the worker"
    assert together.problems == alone.problems != []
    assert contents(tmp_path / "together") == contents(tmp_path / "alone")

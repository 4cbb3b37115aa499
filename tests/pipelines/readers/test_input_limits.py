import io
import zipfile

import openpyxl
import polars as pl
import pytest

from soilbatch.pipelines.readers import text as text_files
from soilbatch.pipelines.readers import workbook_xml
from soilbatch.schema import limits
from soilbatch.schema.errors import InputError


def test_columns(read):
    width = limits.MAX_COLUMNS + 1
    parquet = io.BytesIO()
    pl.DataFrame({f"c{n}": [1] for n in range(width)}).write_parquet(parquet)
    for content in ("x," * (width - 1) + "LL", parquet.getvalue()):
        with pytest.raises(InputError, match="5,001 columns, and the limit is 5,000"):
            read(content)


def test_characters_in_a_cell(read):
    assert read(f"Sample,LL // {'é' * limits.MAX_CELL_CHARACTERS},40")["liquid_limit"] == [40]
    with pytest.raises(InputError, match="row 2 has a cell of over 100,000 characters"):
        read(f"Sample,LL // {'x' * (limits.MAX_CELL_CHARACTERS + 1)},40")


@pytest.mark.parametrize("cell", ["x", "x" * 99 + ","])
def test_bytes_in_a_line(cell, read):
    with pytest.raises(InputError, match="a line of over 4,000,000 bytes"):
        read(f"Sample,LL // {cell * (limits.MAX_LINE_BYTES // len(cell) + 1)} // A,40")


def test_unpacked_bytes_of_a_workbook(read, monkeypatch):
    monkeypatch.setattr(workbook_xml, "MAX_UNPACKED_WORKBOOK_BYTES", 1000)
    with pytest.raises(InputError, match=r"unpacks to .* the limit is 1,000"):
        read("Sample,LL // A,40", "lab.xlsx")


def test_cells_of_an_excel_sheet(read):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "LL"
    book.save(content)
    with pytest.raises(InputError, match="reaches row 1,048,576 and column 16,384"):
        read(content.getvalue(), "lab.xlsx")


def test_cells_of_an_open_document_sheet(read):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table-row table:number-rows-repeated="1000000">'
            '<table:table-cell office:value-type="float" table:number-columns-repeated="1000"/></table:table-row>',
        )
    with pytest.raises(InputError, match="reaches row 1,000,000 and column 1,000,"):
        read(content.getvalue(), "lab.ods")


def test_depth_of_xml(read):
    with pytest.raises(InputError, match="nest over 100 deep"):
        read("<Diggs>" + "<a>" * limits.MAX_XML_DEPTH)


@pytest.mark.parametrize("text", ["<Diggs></Diggs>", '"GROUP","PROJ" // "HEADING"'])
def test_bytes_of_an_exchange_file(text, read, monkeypatch):
    monkeypatch.setattr(text_files, "MAX_EXCHANGE_FILE_BYTES", 10)
    with pytest.raises(InputError, match="larger than 10 bytes"):
        read(text)

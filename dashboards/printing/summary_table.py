"""The report's tables: the samples by place and depth, the register of recorded classes, and a specification's."""

from collections.abc import Mapping, Sequence
from html import escape
from textwrap import shorten
from typing import Any

import polars as pl

from ...schema.results import SYSTEMS
from ...schema.specification import Specification
from ..labels import DECIDED, MARKS, OPEN, shown
from .paged_table import Column, tables
from .report_details import Details

# A row of `samples`, with the columns of `labels.as_on_pages`.
Sample = dict[str, Any]

_NUMBERS = {
    "water_content_pct": "Water (%)",
    "liquid_limit": "LL (%)",
    "plastic_limit": "PL (%)",
    "plasticity_index": "PI (%)",
    "gravel_pct": "Gravel (%)",
    "sand_pct": "Sand (%)",
    "fines_pct": "Fines (%)",
}
_SHARES = {"usda_sand_pct": "Sand, USDA (%)", "usda_silt_pct": "Silt, USDA (%)", "usda_clay_pct": "Clay, USDA (%)"}
_LONGEST_DESCRIPTION = 100
_VERDICTS = {
    "agrees": "Agrees",
    "partly": "Agrees in part",
    "borderline": "A boundary call",
    "differs": "Differs",
    "unverifiable": "The tests do not decide it",
    "unreadable": "Not a class",
}
_REGISTER = (
    "Each recorded class that the tests do not simply confirm, and each class that a reviewer has given. "
    "The cause is the decision of the standard at which the two classes part."
)


def _group(sample: Sample) -> str:
    project = sample["project"] and f"project {sample['project']}"
    return ", ".join(filter(None, (sample["location_id"], project)))


def _depth(sample: Sample) -> str:
    return "–".join(filter(None, (shown("depth_m", sample[end]) for end in ("depth_m", "base_depth_m"))))


def _number(sample: Sample, column: str) -> str:
    return "NP" if column == "plasticity_index" and sample["is_non_plastic"] else shown(column, sample[column])


def _place(samples: Sequence[Sample], unit: str) -> list[Column]:
    """The columns that identify each sample. An id that was made from a file's name is left out if there is a place."""
    return [
        Column("Chainage", [one["shown_chainage"] or "" for one in samples]),
        Column("Side", [one["road_side"] or "" for one in samples]),
        Column(f"Depth ({unit})", [*map(_depth, samples)], "number"),
        Column("Sample", [one["sample_id"] if one["sample_id"] == one["shown_name"] else "" for one in samples]),
    ]


def _key(columns: list[Column]) -> str:
    cells = {cell for column in columns for cell in column.cells}
    lines = {
        "NP: non-plastic.": "NP" in cells,
        "A symbol in brackets is that of the fines alone: the soil has no class yet.": any(c[:1] == "(" for c in cells),
        MARKS: any(cell.endswith((DECIDED, OPEN)) for cell in cells),
        "* The sample has a warning or an error.": "*" in cells,
    }
    return f'<p class="small muted">{" ".join(line for line, is_needed in lines.items() if is_needed)}</p>'


def _summary(samples: Sequence[Sample], details: Details) -> list[Column]:
    numbers = _SHARES if details.systems == ("usda",) else _NUMBERS
    soils = (one["description"] or (one["uscs_name"] if "uscs" in details.systems else "") or "" for one in samples)
    return [
        *_place(samples, details.depth_unit),
        Column("", ["*" * (one["status"] != "ok") for one in samples]),
        Column("Description", [shorten(soil, _LONGEST_DESCRIPTION, placeholder="…") for soil in soils]),
        *(Column(title, [_number(one, name) for one in samples], "number") for name, title in numbers.items()),
        *(
            Column(title, [shown(name, one[name]) for one in samples], "number")
            for name, title in details.columns.items()
        ),
        *(Column(SYSTEMS[name], [one[f"{name}_shown"] or "" for one in samples]) for name in details.systems),
    ]


def whole_table(samples: Sequence[Sample]) -> str:
    columns = _summary(samples, Details(systems=tuple(SYSTEMS)))
    return "".join(tables(columns, [*map(_group, samples)], is_cut=False)) + _key(columns)


def summary_pages(
    samples: Sequence[Sample], details: Details, results: Sequence[str], sheet_pages: Mapping[int, int]
) -> list[str]:
    """The pages of the summary table.

    `results` are a specification's, and `sheet_pages` has each sample's page by index.

    No page number is wider than its heading, so the numbers do not change where the table is cut.
    """
    columns = [*_summary(samples, details), Column("Spec.", results)]
    columns.append(Column("Page", [str(sheet_pages.get(place, "")) for place in range(len(samples))], "page"))
    return [f"<h1>Summary of results</h1>{table}{_key(columns)}" for table in tables(columns, [*map(_group, samples)])]


def register_pages(register: pl.DataFrame, samples: Sequence[Sample], details: Details) -> list[str]:
    """The pages of the register. `register` has rows of `audit`, each with `_place`, the index of its sample."""
    rows = register.filter(pl.col("system").is_in(details.systems)).to_dicts()
    own = [samples[row["_place"]] for row in rows]

    def texts(name: str) -> list[str]:
        return [row[name] or "" for row in rows]

    accepted = ["retest" if row["decision"] == "retest" else row["accepted"] or "open" for row in rows]
    why = (": ".join(filter(None, (_VERDICTS.get(row["verdict"]), row["cause"]))) for row in rows)
    who = (
        ", ".join(filter(None, (row["reviewer"], row["decided_at"] and f"{row['decided_at']:%d %b %Y}")))
        for row in rows
    )
    columns = [
        *_place(own, details.depth_unit),
        Column("System", [SYSTEMS[row["system"]] * (len(details.systems) > 1) for row in rows]),
        Column("Recorded", texts("recorded")),
        Column("Computed", [computed or "none" for computed in texts("computed")]),
        Column("Accepted", accepted),
        Column("Cause", [*why]),
        Column("Note", texts("note")),
        Column("Reviewer", [*who]),
    ]
    heading = f'<h1>Register of recorded classes</h1><p class="muted">{_REGISTER}</p>'
    return [heading + table for table in tables(columns, [*map(_group, own)])]


def requirements_table(specification: Specification) -> str:
    quantities = [
        f"Passing {one.size_mm:g} mm (%)" if one.size_mm else one.quantity for one in specification.requirements
    ]
    columns = [Column("Quantity", quantities), Column("Required", [one.in_words for one in specification.requirements])]
    remarks = "".join(f"<p>{escape(remark)}</p>" for remark in specification.remarks)
    return remarks + "".join(tables(columns, is_cut=False))


def specification_pages(samples: Sequence[Sample], results: pl.DataFrame, details: Details) -> list[str]:
    """The pages that list the samples that do not pass. `results` are in the order of `samples`."""
    rows = results.with_row_index("place").filter(pl.col("result") != "pass")
    own = [samples[place] for place in rows["place"]]
    columns = [Column("Result", rows["result"].to_list()), Column("Reasons", rows["reasons"].to_list())]
    pages = tables([*_place(own, details.depth_unit), *columns], [*map(_group, own)])
    return [f"<h1>Samples that do not pass the specification</h1>{table}" for table in pages]

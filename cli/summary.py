"""The few lines that end `run` and `classify`."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from ..pipelines.runs.summary import Counts, Summary
from ..schema.results import SYSTEMS
from .terminal import count, finding_line, quoted

MOST_LINES = 8
_TESTS = {"atterberg_limits": "limits", "grading": "a grading", "grading_curve": "Cu and Cc"}
_MAIN = "project sample_id is1498_symbol uscs_symbol uscs_name aashto_symbol usda_texture missing_tests status"


def main_columns(samples: pl.DataFrame) -> pl.DataFrame:
    always = ("sample_id", "is1498_symbol", "uscs_symbol", "aashto_symbol")
    shown = [name for name in _MAIN.split() if name in always or samples[name].count()]
    return samples.select(shown).drop("project" if not (samples["project"] != "").any() else [], strict=False)


def _some(items: Iterable[str], most: int) -> str:
    listed = list(items)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def _block(title: str, lines: list[str], more: str = "") -> list[str]:
    rest = [f"… and {len(lines) - MOST_LINES:,} more{more}"] if len(lines) > MOST_LINES else []
    return [title, *(f"  {line}" for line in lines[:MOST_LINES] + rest)] if lines else []


def _counted(counts: Counts, most: int) -> str:
    return _some((f"{name} {number:,}" for name, number in counts.items()), most)


def _reading(summary: Summary) -> list[str]:
    unknown = [f"{file}: {_some(dict.fromkeys(names), 8)}" for file, names in summary.unknown_columns.items()]
    return [
        *_block(
            f"Skipped {count(len(summary.skipped), 'file')}:",
            [line.split(". ")[0].rstrip(".") for line in summary.skipped],
        ),
        *_block("Assumed:", summary.assumed, ", in the findings table"),
        *_block("Columns not understood, and kept as they are (see `soilbatch inspect FILE`):", unknown),
    ]


def _unclassified(summary: Summary) -> list[str]:
    def reason(lacks: str) -> str:
        tests = " and ".join(_TESTS[test] for test in lacks.split(";") if test in _TESTS)
        return f"without {tests}" if tests else "with a value that cannot be used"

    lines = [f"{number:>7,} {reason(lacks)}" for lacks, number in summary.unclassified.items()]
    return _block(f"No USCS symbol for {count(sum(summary.unclassified.values()), 'sample')}:", lines)


def of_run(summary: Summary) -> str:
    events = {
        "Read": summary.added,
        "Replaced the earlier records of": summary.replaced,
        "Already in the store:": summary.unchanged,
        "Removed": summary.removed,
    }
    lines = [f"{event} {_some(names, 3)}." for event, names in events.items() if names]
    lines += [*_reading(summary), "", f"{count(summary.samples, 'sample')} in {summary.store}"]
    for system, classes in summary.classes.items():
        if classes or (system != "usda" and summary.samples):
            commonest = _counted(classes, 3 if system == "usda" else 5)
            lines.append(f"  {SYSTEMS[system]:<8}{sum(classes.values()):>10,} classified   {commonest}".rstrip())
    lines += _unclassified(summary)
    findings = [
        f"{count(sum(codes.values()), severity)}: {_counted(codes, 3)}"
        for severity, codes in summary.findings.items()
        if codes
    ]
    lines += _block("Findings:", findings)
    if summary.verdicts:
        lines.append(f"Recorded classes: {_counted(summary.verdicts, 6)}")
    store = f"--store {quoted(summary.store)}"
    steps = [
        summary.dashboard and f"open {summary.dashboard} in a browser",
        summary.example_id and f"soilbatch explain {quoted(summary.example_id)} {store}",
        summary.verdicts and f"soilbatch audit {store}",
        findings and f'soilbatch sql "SELECT sample_id, severity, message FROM findings" {store}',
        summary.samples and f"soilbatch export results.xlsx {store}",
    ]
    return "\n".join([*lines, "", *_block("Next:", [step for step in steps if isinstance(step, str)])]).strip()


def of_classify(summary: Summary, findings: pl.DataFrame, output: Path | None) -> str:
    doubts = findings.filter(pl.col("severity") != "note").sort("severity", maintain_order=True)
    lines = [finding_line(finding) for finding in doubts.head(MOST_LINES).iter_rows(named=True)]
    if doubts.height > MOST_LINES:
        lines.append(f"… and {doubts.height - MOST_LINES:,} more. -o FILE.xlsx lists them all.")
    ending = (
        f"Wrote {count(summary.samples, 'sample')} to {output}." if output else f"{count(summary.samples, 'sample')}."
    )
    if set_aside := summary.findings["note"].get("row_set_aside"):
        lines.append(f"Set aside {count(set_aside, 'row')} with no test, such as totals. -o FILE.xlsx lists them.")
    return "\n".join([*_reading(summary), *lines, *_unclassified(summary), ending])

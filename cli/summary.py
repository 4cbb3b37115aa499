"""The summary that `run`, `remove` and `classify` print."""

from collections import Counter
from pathlib import Path

import polars as pl

from ..pipelines.layouts.fields.missing_tests import looks_like_a_test
from ..pipelines.runs.summary import UNTESTED, Counts, Summary
from ..pipelines.store.manifest import Run
from ..schema import systems
from ..schema.results import SYSTEMS
from ..schema.wording import first_few, plural
from .terminal import finding_line, quoted

MOST_LINES = 8


def main_columns(samples: pl.DataFrame) -> pl.DataFrame:
    always = ["sample_id", *(system.symbol_column for system in systems.WITH_CONDITIONS)]
    others = ("uscs_name", "usda_texture", "missing_tests", "status")
    shown = [
        name for name in samples.columns if name in always or (name in ("project", *others) and samples[name].count())
    ]
    shown.sort(key=lambda name: name == "status")
    return samples.select(shown).drop("project" if not (samples["project"] != "").any() else [], strict=False)


def _block(title: str, lines: list[str], more: str = "") -> list[str]:
    """A title over its first lines, indented. Empty if there are no lines."""
    rest = [f"… and {len(lines) - MOST_LINES:,} more{more}"] if len(lines) > MOST_LINES else []
    return [title, *(f"  {line}" for line in lines[:MOST_LINES] + rest)] if lines else []


def _counted(counts: Counts, most: int) -> str:
    return first_few((f"{name} {number:,}" for name, number in counts.items()), most)


def _unknown(summary: Summary) -> list[str]:
    """A line for each set of files with the same unknown columns. Every column that looks like a test is named."""
    files: dict[tuple[str, ...], list[str]] = {}
    for file, names in summary.unknown_columns.items():
        files.setdefault(tuple(names), []).append(file)
    tests = {names: sum(map(looks_like_a_test, names)) for names in files}
    return [
        f"{first_few(files[names], 1)}: {first_few(names, max(tests[names], MOST_LINES))}"
        for names in sorted(files, key=lambda names: not tests[names])
    ]


def _reading(summary: Summary) -> list[str]:
    return [
        *[f"Used the options in {', '.join(summary.folder_files)}."] * bool(summary.folder_files),
        *summary.options_to_save,
        *_block("Sites and logs:", summary.unmatched),
        *_block(
            f"Skipped {plural(len(summary.skipped), 'file')}:",
            [line.split(". ")[0].rstrip(".") for line in summary.skipped],
        ),
        *_block("Assumed:", summary.assumed, ", in the findings table"),
        *_block("Columns not understood, and kept as they are (see `soilbatch inspect FILE`):", _unknown(summary)),
    ]


def _needs(lacks: str) -> str:
    """The missing tests in words. The curve is not mentioned if the whole grading is missing."""
    if lacks == UNTESTED:
        return "logged with no test"
    tests = lacks.split(";")
    limits = ["the Atterberg limits"] if "atterberg_limits" in tests else []
    curve = ["a grading curve that reaches D10"] if "grading_curve" in tests else []
    needs = limits + (["a grading"] if "grading" in tests else curve)
    return f"still needing {' and '.join(needs)}" if needs else "with a value that cannot be used"


def _unclassified(summary: Summary) -> list[str]:
    if _has_only_textures(summary) and not summary.pairable:
        without = summary.samples - sum(summary.classes["usda"].values())
        return [f"No texture for {plural(without, 'sample')}."] * bool(without)
    reasons: Counter[str] = Counter()
    for lacks, number in summary.unclassified.items():
        reasons[_needs(lacks)] += number
    lines = [f"{number:>7,} {reason}" for reason, number in reasons.most_common()]
    if summary.pairable:
        lines.append(
            f"--pair-by-depth would settle {summary.pairable:,}, with limits from the same location and depth."
        )
    return _block(f"No USCS symbol for {plural(reasons.total(), 'sample')}:", lines)


def _poor_tables(summary: Summary) -> list[str]:
    return _block(f"Little came of {plural(len(summary.poor_tables), 'table')}:", summary.poor_tables)


def _rule_options(summary: Summary) -> list[str]:
    return [f"Rule options: {' '.join(summary.rule_options)}"] if summary.rule_options else []


def _sources(summary: Summary) -> list[str]:
    events = {
        "Read": summary.added,
        "Replaced the earlier records of": summary.replaced,
        "Followed": [f"{old} to {new}" for old, new in summary.moved],
        "Already in the store:": summary.unchanged,
        "Removed": summary.removed,
        "Read again after an upgrade:": summary.read_again,
    }
    lines = [f"{event} {first_few(names, 3)}." for event, names in events.items() if names]
    if summary.gone:
        lines.append(f"Gone from the folder, and kept: {first_few(summary.gone, MOST_LINES)}. --prune takes them out.")
    for new, old, repeated, samples in summary.repeats[:MOST_LINES]:
        lines.append(
            f"{new} gives the tests of {old} again for {repeated:,} of its {plural(samples, 'sample')}. "
            f"If it replaces that file: soilbatch remove {quoted(old)} --store {quoted(summary.store)}"
        )
    changed = [
        f"{name}: {plural(before, 'sample')} before, {f'{now:,} now' if now != before else 'now with other results'}"
        for name, before, now in summary.changed_by_upgrade
    ]
    lines += ["Samples changed after the upgrade:", *(f"  {line}" for line in changed)] * bool(changed)
    return lines + _block("Could not be read again in full after an upgrade:", summary.not_read_again)


def of_history(run: Run) -> str:
    """One sentence on how many classes a run changed, and how many samples it added and removed."""
    if run.classes_changed is None:
        return "The earlier results were lost, so nothing could be compared."
    classes = f"{run.classes_changed:,} {'class' if run.classes_changed == 1 else 'classes'} changed"
    reclassified = f"{classes}, in {plural(run.samples_reclassified or 0, 'sample')}"
    counts = {"added": run.samples_added, "removed": run.samples_removed}
    others = [f"{plural(number, 'sample')} {event}" for event, number in counts.items() if number]
    return "; ".join([reclassified if run.classes_changed else "No class changed", *others]) + "."


def _has_only_textures(summary: Summary) -> bool:
    return [system for system, classes in summary.classes.items() if classes] == ["usda"]


def _store_counts(summary: Summary) -> list[str]:
    lines = [f"{plural(summary.samples, 'sample')} in {summary.store}"]
    for system, classes in summary.classes.items():
        if classes or (system != "usda" and summary.samples and not _has_only_textures(summary)):
            commonest = _counted(classes, 3 if system == "usda" else 5)
            lines.append(f"  {SYSTEMS[system]:<8}{sum(classes.values()):>10,} classified   {commonest}".rstrip())
    # The first run of a new store only adds, and the count above has said how much.
    if summary.run and summary.run.samples_added != summary.samples:
        lines.append(f"Run {summary.run.run}: {of_history(summary.run)}")
    if unplaced := summary.unplaced_decisions:
        lines.append(
            f"No sample takes {plural(len(unplaced), 'decision')}, made for {first_few(unplaced, 3)}: "
            "the soil is gone, changed or not told apart. `soilbatch audit` lists them."
        )
    return lines + _rule_options(summary)


def _findings(summary: Summary) -> list[str]:
    by_severity = {severity: codes for severity, codes in summary.findings.items() if codes}
    lines = [
        f"{plural(sum(codes.values()), severity)}: {_counted(codes, 3)}" for severity, codes in by_severity.items()
    ]
    verdicts = [f"Recorded classes: {_counted(summary.verdicts, 6)}"] if summary.verdicts else []
    errors = [finding_line(finding).removeprefix("error: ") for finding in summary.first_errors]
    is_all = len(errors) == sum(summary.findings["error"].values())
    return _block("Findings:", lines) + _block("Errors:" if is_all else "The first errors:", errors) + verdicts


def _next_steps(summary: Summary) -> list[str]:
    store = f"--store {quoted(summary.store)}"
    steps = {
        f"open {summary.dashboard} in a browser": summary.dashboard,
        f"soilbatch changes {store}": summary.run and summary.run.classes_changed,
        f"soilbatch explain {quoted(summary.example_id or '')} {store}": summary.example_id,
        f"soilbatch audit {store}": summary.verdicts,
        f'soilbatch sql "SELECT sample_id, severity, message FROM findings" {store}': any(summary.findings.values()),
        f"soilbatch export results.xlsx {store}": summary.samples,
    }
    return _block("Next:", [step for step, is_of_use in steps.items() if is_of_use])


def of_run(summary: Summary) -> str:
    paragraphs = (
        _poor_tables(summary),
        [*_sources(summary), *_reading(summary)],
        [*_store_counts(summary), *_unclassified(summary), *_findings(summary)],
        _next_steps(summary),
    )
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def of_classify(summary: Summary, findings: pl.DataFrame, output: Path | None) -> str:
    doubts = findings.filter(pl.col("severity") != "note").sort("severity", maintain_order=True)
    lines = [finding_line(finding) for finding in doubts.head(MOST_LINES).iter_rows(named=True)]
    if doubts.height > MOST_LINES:
        lines.append(f"… and {doubts.height - MOST_LINES:,} more. -o FILE.xlsx lists them all.")
    ending = (
        f"Wrote {plural(summary.samples, 'sample')} to {output}." if output else f"{plural(summary.samples, 'sample')}."
    )
    if set_aside := summary.findings["note"].get("row_set_aside"):
        lines.append(f"Set aside {plural(set_aside, 'row')} with no test, such as totals. -o FILE.xlsx lists them.")
    return "\n".join(
        [*_poor_tables(summary), *_reading(summary), *lines, *_unclassified(summary), *_rule_options(summary), ending]
    )

"""The `check` command."""

from typing import Annotated

from typer import Argument, Option

from ...schema.wording import plural
from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import tell


@app.command()
def check(
    spec: Annotated[
        str, Argument(help="A CSV file or workbook of requirements, or an example's name.", show_default=False)
    ],
    store: shared.Store = DEFAULT_STORE,
    where: Annotated[str | None, Option(metavar="SQL", help='Test only these samples, as "depth_m < 1".')] = None,
    output: shared.Output = None,
    format: shared.Format = "table",
) -> None:
    """Test samples against a specification: pass, fail or undecided, with the reasons.

    soilbatch check subgrade.csv --store survey -o results.xlsx
    """
    from ...pipelines.outputs.specifications.check import check_with_remarks
    from ..fitting import show_result

    results, remarks = check_with_remarks(spec, store, where, output)
    if not output:
        show_result(results, format)
    counts = ", ".join(f"{(results['result'] == result).sum():,} {result}" for result in ("pass", "fail", "undecided"))
    tell("\n".join([*remarks, f"{plural(results.height, 'sample')}: {counts}."]))
    if output:
        tell(f"Wrote {output}.")

"""What soilbatch is timed against: python others.py floor|geoeq|geolysis INPUT.parquet OUTPUT.parquet"""

import sys

import polars as pl


def floor(survey):
    import duckdb  # noqa: F401

    return survey


def _parameters(survey):
    """Gravel, sand, fines, D10, D30, D60, LL and PL for each sample, with the D-values from numpy over all at once."""
    import numpy as np

    curves = survey.select(pl.selectors.starts_with("passing_"))
    sizes = np.log([float(name.removeprefix("passing_").removesuffix("mm")) for name in curves.columns])
    passing, rows = curves.to_numpy(), np.arange(survey.height)
    d_values = []
    for percent in (10, 30, 60):
        above = np.clip((passing >= percent).sum(axis=1) - 1, 0, len(sizes) - 2)
        upper, lower = passing[rows, above], passing[rows, above + 1]
        along = np.clip((percent - lower) / np.maximum(upper - lower, 1e-9), 0, 1)
        d_values.append(np.exp(sizes[above + 1] + along * (sizes[above] - sizes[above + 1])).tolist())
    coarse, fines = survey["passing_4.75mm"], survey["passing_0.075mm"]
    columns = (100 - coarse, coarse - fines, fines, survey["liquid_limit"], survey["plastic_limit"])
    return zip(*(column.to_list() for column in columns), *d_values, strict=True)


def geoeq(survey):
    from geoeq import classify_aashto, classify_uscs

    uscs, aashto = [], []
    for gravel, sand, fines, ll, plastic, d10, d30, d60 in _parameters(survey):
        uscs.append(classify_uscs(ll, plastic, gravel, sand, fines, d60 / d10, d30 * d30 / (d10 * d60))["symbol"])
        aashto.append(classify_aashto(ll, plastic, gravel, sand, fines)["group"])
    return survey.with_columns(uscs=pl.Series(uscs), aashto=pl.Series(aashto))


def geolysis(survey):
    from geolysis.soil_classifier import create_aashto_classifier, create_uscs_classifier

    uscs, aashto = [], []
    for _, sand, fines, ll, plastic, *d_values in _parameters(survey):
        uscs.append(create_uscs_classifier(ll, plastic, fines, sand, *d_values).classify().symbol)
        aashto.append(create_aashto_classifier(ll, plastic, fines).classify().symbol)
    return survey.with_columns(uscs=pl.Series(uscs), aashto=pl.Series(aashto))


if __name__ == "__main__":
    name, source, target = sys.argv[1:]
    {"floor": floor, "geoeq": geoeq, "geolysis": geolysis}[name](pl.read_parquet(source)).write_parquet(target)

"""What soilbatch is timed against: python others.py floor|geoeq|geoeq_tuned|geolysis INPUT.parquet OUTPUT.parquet"""

import sys

import polars as pl


def floor(survey):
    import duckdb  # noqa: F401

    return survey


def _d_values_by_sample(passing, sizes):
    import numpy as np

    return (np.exp(np.interp((10, 30, 60), curve, sizes[::-1])).tolist() for curve in passing[:, ::-1])


def _d_values_at_once(passing, sizes):
    import numpy as np

    rows, d_values = np.arange(len(passing)), []
    for percent in (10, 30, 60):
        above = np.clip((passing >= percent).sum(axis=1) - 1, 0, len(sizes) - 2)
        upper, lower = passing[rows, above], passing[rows, above + 1]
        along = np.clip((percent - lower) / np.maximum(upper - lower, 1e-9), 0, 1)
        d_values.append(np.exp(sizes[above + 1] + along * (sizes[above] - sizes[above + 1])).tolist())
    return zip(*d_values, strict=True)


def _parameters(survey, d_values=_d_values_by_sample):
    """For each sample: gravel, sand, fines, LL, PL, and D10, D30 and D60 from numpy."""
    import numpy as np

    curves = survey.select(pl.selectors.starts_with("passing_"))
    sizes = np.log([float(name.removeprefix("passing_").removesuffix("mm")) for name in curves.columns])
    coarse, fines = survey["passing_4.75mm"], survey["passing_0.075mm"]
    columns = (100 - coarse, coarse - fines, fines, survey["liquid_limit"], survey["plastic_limit"])
    return zip(*(column.to_list() for column in columns), d_values(curves.to_numpy(order="c"), sizes), strict=True)


def geoeq(survey, d_values=_d_values_by_sample):
    from geoeq import classify_aashto, classify_uscs

    uscs, aashto = [], []
    for gravel, sand, fines, ll, plastic, (d10, d30, d60) in _parameters(survey, d_values):
        uscs.append(classify_uscs(ll, plastic, gravel, sand, fines, d60 / d10, d30 * d30 / (d10 * d60))["symbol"])
        aashto.append(classify_aashto(ll, plastic, gravel, sand, fines)["group"])
    return survey.with_columns(uscs=pl.Series(uscs), aashto=pl.Series(aashto))


def geoeq_tuned(survey):
    return geoeq(survey, _d_values_at_once)


def geolysis(survey):
    from geolysis.soil_classifier import create_aashto_classifier, create_uscs_classifier

    uscs, aashto = [], []
    for _, sand, fines, ll, plastic, d_values in _parameters(survey):
        uscs.append(create_uscs_classifier(ll, plastic, fines, sand, *d_values).classify().symbol)
        aashto.append(create_aashto_classifier(ll, plastic, fines).classify().symbol)
    return survey.with_columns(uscs=pl.Series(uscs), aashto=pl.Series(aashto))


if __name__ == "__main__":
    name, source, target = sys.argv[1:]
    works = {work.__name__: work for work in (floor, geoeq, geoeq_tuned, geolysis)}
    works[name](pl.read_parquet(source)).write_parquet(target)

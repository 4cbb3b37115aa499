"""The minutes since settling began, from a stopwatch or from the time of day."""

import polars as pl

DAY_MIN = 1440
_TIME = r"(?i)(?:^|[\sT])(?<h>\d{1,3}) ?[:h] ?(?<m>[0-5]\d)(?::(?<s>[0-5]\d(?:\.\d+)?))?\s*(?:(?<half>[ap])\.? ?m\.?)?"
TIME_PATTERN = _TIME + r"(?:\s*h(?:rs?)?|Z|[+-]\d\d:?\d\d)?$"
# A spreadsheet counts days from here, and holds a time with no date as a date of 1899 or 1900.
_SPREADSHEET_DAY_0 = -25569
_FIRST_REAL_DAY = -20000


def _serial(text: pl.Expr) -> pl.Expr:
    """The number in a cell that holds a time as a spreadsheet does, where 0.375 is 09:00. Null for any other text."""
    number = text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return pl.when(number.is_between(0, 1, closed="left") | number.is_between(20000, 80000)).then(number)


def _minute_of_day(text: pl.Expr) -> pl.Expr:
    parts = text.str.extract_groups(TIME_PATTERN).struct
    hours, minutes, seconds = (parts.field(name).cast(pl.Float64) for name in "hms")
    half = parts.field("half").str.to_lowercase()
    hours = pl.when(half.is_null()).then(hours).otherwise(hours % 12 + 12 * (half == "p"))
    return pl.coalesce(60 * hours + minutes + seconds.fill_null(0) / 60, (_serial(text) % 1 * 86400).round() / 60)


def _day(text: pl.Expr, order: str) -> pl.Expr:
    """Days since 1970. `order` is how 01/02/2024 is read."""
    date = text.str.extract(r"^(\d{1,4}[-/. ]\w{1,3}[-/. ]\d{2,4})(?:[\sT]|$)").str.replace_all("[/. ]", "-")
    long_year = date.str.replace(r"^(\d{1,2}-\w+)-(\d\d)$", "${1}-20${2}")
    day = pl.coalesce(
        pl.when(date.str.contains(r"^\d{4}")).then(date.str.to_date("%Y-%m-%d", strict=False).cast(pl.Float64)),
        *(long_year.str.to_date(form, strict=False).cast(pl.Float64) for form in (f"{order}-%Y", "%d-%b-%Y")),
        _serial(text).floor() + _SPREADSHEET_DAY_0,
    )
    return pl.when(day > _FIRST_REAL_DAY).then(day)


def _with_days(readings: pl.DataFrame) -> pl.DataFrame:
    """Adds `day` and `start_day`. Day and month are in the order that makes the test the shorter.

    A column of dates that never changes is the date of the test, and says nothing of its later readings.
    """
    column = pl.col("reading_date")
    changing = pl.when(column.drop_nulls().n_unique().over("sample") > 1).then(column)
    spans = []
    for name, order in (("first", "%d-%m"), ("second", "%m-%d")):
        day, start = pl.col(f"{name}_day"), pl.col(f"{name}_start")
        readings = readings.with_columns(
            pl.coalesce(_day(pl.col("clock_time"), order), _day(changing, order)).alias(f"{name}_day"),
            _day(pl.col("start_time"), order).alias(f"{name}_start"),
        )
        unread = day.null_count() + start.null_count()
        spans.append((1e6 * unread + (day.max() - pl.min_horizontal(day, start).min()).fill_null(0)).over("sample"))
    is_first = spans[0] <= spans[1]
    return readings.with_columns(
        day=pl.when(is_first).then("first_day").otherwise("second_day"),
        start_day=pl.when(is_first).then("first_start").otherwise("second_start"),
    )


def _by_clock(readings: pl.DataFrame) -> pl.Series:
    """The minutes from the start time to each clock time.

    Without dates, a day is added each time the clock goes back, or stands still after the first hour.
    """
    clock, start, before, days = (pl.col(name) for name in ("clock", "start", "before", "days"))
    goes_back = (clock < before).fill_null(False)
    so_far = clock - start + DAY_MIN * goes_back.cum_sum()
    stands_still = ((clock == before) & (so_far >= 60)).fill_null(False)
    counted = (
        _with_days(readings)
        .with_columns(clock=_minute_of_day(pl.col("clock_time")), start=_minute_of_day(pl.col("start_time")))
        .with_columns(before=clock.forward_fill().shift(1).over("sample").fill_null(start))
        .with_columns(days=(goes_back | stands_still).cum_sum().over("sample"))
    )
    # Where the start has no date, the first reading with one is taken to be counted rightly.
    start_day = pl.coalesce("start_day", (pl.col("day") - days).first(ignore_nulls=True))
    missed_days = (pl.col("day") - start_day - days).forward_fill().fill_null(0)
    # 11:00 and then 1:10 is more likely the afternoon than the small hours, and neither is certain.
    has_no_afternoon = (pl.max_horizontal(clock, start) < 13 * 60).all()
    says_which = pl.col("clock_time").str.contains(r"(?i)[ap]\.? ?m").any()
    may_be_afternoon = goes_back & clock.is_between(60, 7 * 60, closed="left") & has_no_afternoon & ~says_which
    is_doubtful = may_be_afternoon.fill_null(False).cum_max() & pl.col("day").is_null()
    elapsed = pl.when(~is_doubtful).then(clock - start + DAY_MIN * (days + missed_days)).over("sample")
    return counted.select(elapsed).to_series()


def _by_stopwatch() -> pl.Expr:
    """The minutes on a stopwatch.

    Only h:mm:ss is read, since 2:00 could be two minutes or two hours. A spreadsheet shows 24:00:00 as a day of 1900.
    """
    text = pl.col("stopwatch_time")
    days = text.str.extract(r"^1900-01-(\d\d)").cast(pl.Float64).fill_null(0)
    return pl.when(text.str.contains(r":\d\d:\d\d")).then(_minute_of_day(text) + DAY_MIN * days)


def with_elapsed(readings: pl.DataFrame) -> pl.DataFrame:
    """Fills a blank `elapsed_min` from the stopwatch or the clock.

    It stays null where they give no time after the start.
    """
    times = [_by_stopwatch()] if readings["stopwatch_time"].count() else []
    if readings["clock_time"].count():
        times.append(pl.lit(_by_clock(readings)))
    return readings.with_columns(pl.coalesce("elapsed_min", *(pl.when(time > 0).then(time) for time in times)))

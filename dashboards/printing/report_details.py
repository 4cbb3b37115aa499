"""What a report says of the firm and the job, and which columns it has."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Details:
    """The settings of `report --details`.

    `logo` is a data URL. With no `systems`, a report has those of its samples. `columns` maps extra columns of
    `samples` to their headings.
    """

    firm: str = ""
    logo: str = ""
    client: str = ""
    job: str = ""
    revision: str = ""
    prepared_by: str = ""
    checked_by: str = ""
    approved_by: str = ""
    systems: tuple[str, ...] = ()
    columns: dict[str, str] = field(default_factory=dict)
    depth_unit: str = "m"


NO_DETAILS = Details()

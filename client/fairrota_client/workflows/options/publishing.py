"""What publishing and revising can be told."""

from dataclasses import dataclass, field
from pathlib import Path

from fairrota_client.errors import BadInput
from fairrota_client.record.changes import Author
from fairrota_client.workflows.options.columns import ColumnOptions
from fairrota_client.workflows.options.rules import RuleOptions
from fairrota_client.workflows.options.timetable import TimetableOptions

DEFAULT_FOLDER = "published"


@dataclass(frozen=True, kw_only=True)
class PublishOptions:
    """The options of a publication. Each means what its flag does in docs/publishing.md.

    With `revise`, whatever is not given stays as it was in that publication. One that `extends` it searches
    only the new dates again, and its files add to what the record has.
    """

    plan_folder: Path
    out: Path | None = None
    first_date: str = ""
    last_date: str = ""
    week_one: str = ""
    time_zone: str = ""
    drivers_file: Path | None = None
    absences: list[Path] | None = None
    events: list[Path] | None = None
    after: Path | None = None
    revise: Path | None = None
    running: Path | None = None
    frozen_until: str = ""
    timetable: TimetableOptions = field(default_factory=TimetableOptions)
    rules: RuleOptions = field(default_factory=RuleOptions)
    column_options: ColumnOptions = field(default_factory=ColumnOptions)
    author: Author = field(default_factory=Author)
    extends: bool = False

    def __post_init__(self) -> None:
        if self.frozen_until and not self.revise:
            raise BadInput("--frozen-until: needs --revise, which names what was handed out")
        if self.running:
            for name in ("after", "revise", "absences", "events"):
                if getattr(self, name):
                    raise BadInput(
                        f"--{name}: cannot go with --running, which begins a record and changes nothing; "
                        "take the roster over first, then give it to `publish --revise`"
                    )
        elif not self.revise and not (self.first_date and self.last_date):
            missing = "--to" if self.first_date else "--from"
            raise BadInput(f"{missing}: is needed, unless --revise gives the dates")

    @property
    def folder(self) -> Path:
        """The folder that the publication is written to."""
        return self.out or self.plan_folder / DEFAULT_FOLDER

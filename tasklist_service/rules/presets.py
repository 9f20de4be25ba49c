"""Working-time limits by regime. A preset says what it leaves out, and never claims compliance."""

from dataclasses import dataclass

from tasklist_service.rules.base import Settings

HOUR = 60


@dataclass(frozen=True)
class Preset:
    source: str
    values: Settings
    leaves_out: str

    def under(self, settings: Settings) -> Settings:
        """The settings, with this preset's values where they have none."""
        merged = {**self.values, **settings}
        for field, value in self.values.items():
            if isinstance(value, dict):
                merged[field] = value | merged[field]
        return merged

    @property
    def notice(self) -> str:
        return (
            f"The preset follows {self.source}. It leaves out {self.leaves_out}. "
            "Keeping it is no proof of compliance: check its values against the law in force."
        )


PRESETS = {
    "eu-561": Preset(
        "Regulation (EC) 561/2006, which does not apply to regular routes of up to 50 km",
        {"min_rest_minutes": 11 * HOUR, "weekly_rest_minutes": 45 * HOUR, "weekly_rest_days": 7},
        "all limits on driving time and breaks, that a daily rest must end within 24 hours of the last, and "
        "the reduced rests of 9 and 24 hours that the regulation allows",
    ),
    "eu-working-time": Preset(
        "Directive 2003/88/EC, whose rests are good practice for bus drivers but not their right",
        {
            "min_rest_minutes": 11 * HOUR,
            "weekly_rest_minutes": 35 * HOUR,
            "weekly_rest_days": 7,
            "max_days_minutes": {17 * 7: 17 * 48 * HOUR},
        },
        "breaks, night work, annual leave, a weekly rest taken over 14 days, and reference periods for the "
        "48-hour mean other than 17 weeks",
    ),
    "spain": Preset(
        "articles 34 to 37 of the Estatuto de los Trabajadores",
        {"min_rest_minutes": 12 * HOUR, "weekly_rest_minutes": 36 * HOUR, "weekly_rest_days": 7},
        "the mean of 40 hours over the year, limits on a day's hours, a weekly rest gathered over 14 days, "
        "the rest of 10 hours that RD 1561/1995 allows in road transport, and collective agreements",
    ),
    "germany": Preset(
        "section 5 of the Arbeitszeitgesetz and section 1 of the Fahrpersonalverordnung",
        {"min_rest_minutes": 11 * HOUR, "weekly_rest_minutes": 45 * HOUR, "weekly_rest_days": 14},
        "the second weekly rest that is due in each two weeks, the 15 Sundays off a year, the mean of 8 and "
        "the limit of 10 hours a day, driving time, and the rest of 10 hours that transport may balance",
    ),
    "gb-domestic": Preset(
        "Great Britain's domestic rules for passenger vehicles",
        {"min_rest_minutes": 10 * HOUR, "weekly_rest_minutes": 24 * HOUR, "weekly_rest_days": 14},
        "the spread of at most 16 hours, limits on driving and breaks, and the rest of 8.5 hours that is "
        "allowed three times a week",
    ),
    "us-federal": Preset(
        "49 CFR 395.5, which may not bind public agencies",
        {"min_rest_minutes": 8 * HOUR, "max_days_minutes": {8: 70 * HOUR}},
        "the limit of 60 hours in 7 days for a carrier that does not run daily (set max_7_days for it), "
        "limits on driving, time on duty that is not paid, and overtime (set the pay rules for it)",
    ),
    "uk-rail-fatigue": Preset(
        "a summary of the UK rail regulator's fatigue factors, which are guidance and not law",
        {
            "max_start_change_minutes": 2 * HOUR,
            "max_early_in_a_row": 4,
            "max_night_in_a_row": 4,
            "max_days_minutes": {7: 55 * HOUR},
        },
        "rotating backwards, which the steady starts aim only discourages, and the two days' rest after a "
        "block of earlies or nights",
    ),
}

"""A country's public holidays, from the `holidays` package."""

from collections.abc import Mapping
from datetime import date

from fairrota_client.errors import BadInput
from fairrota_client.notices import abridged, notice, quoted
from fairrota_client.tables.folding import fold, suggest


def public_holidays(place: str, first: date, last: date) -> dict[date, str]:
    """Give the holidays' names by date.

    `place` is an ISO 3166 country or region, such as ES or ES-MD. Further categories of holiday than the
    public ones follow it, each after a plus: SE+de_facto.
    """
    import holidays

    code, *asked = (part.strip() for part in place.split("+"))
    country, _, region = code.partition("-")
    country = country.upper()
    if country not in holidays.list_supported_countries():
        advice = "give its ISO 3166 code, such as ES, or with a region ES-MD"
        raise BadInput(f"--country: no holidays are known for {country!r}; {advice}")
    national = holidays.country_holidays(country)
    regions = {fold(name): name for name in (*national.subdivisions, *national.subdivisions_aliases)}
    if region and fold(region) not in regions:
        advice = (
            suggest(region, national.subdivisions) if regions else f"it has none, so give {country} alone"
        )
        raise BadInput(f"--country: {country} has no region {region!r}; {advice}")
    if first.year < national.start_year or last.year > national.end_year:
        years = f"{national.start_year} to {national.end_year}"
        cause = f"the holidays of {country} are known only for the years {years}"
        raise BadInput(f"--country: {cause}; list them in a file, and give that as --holidays")
    categories = {fold(name): name for name in national.supported_categories}
    for name in asked:
        if fold(name) not in categories:
            raise BadInput(
                f"--country: {country} has no {name!r} holidays; {suggest(name, categories.values())}"
            )

    def dates_of(*wanted: str) -> dict[date, str]:
        calendar = holidays.country_holidays(
            country,
            subdiv=regions.get(fold(region)),
            years=range(first.year, last.year + 1),
            language=national.default_language,
            categories=wanted,
        )
        return {day: calendar[day] for day in sorted(calendar) if first <= day <= last}

    taken = {national.default_category, *(categories[fold(name)] for name in asked)}
    found = dates_of(*taken)
    listed = "; ".join(f"{day} {name}" for day, name in found.items()) or "none in this period"
    notice(f"Holidays of {place}: {listed}. Check them, and give local ones or changes with --holidays.")
    _notice_left_out(
        place, found, {name: dates_of(name) for name in categories.values() if name not in taken}
    )
    if regions and not region:
        codes = ", ".join(national.subdivisions)
        notice(
            f"A region may have more. Name it as in --country {country}-{national.subdivisions[0]}: {codes}."
        )
    return found


def _notice_left_out(place: str, found: Mapping[date, str], others: Mapping[str, Mapping[date, str]]) -> None:
    """Name the holidays of the other categories, the category with the fewest first."""
    left_out = {}
    for category, dates in others.items():
        if names := list(dict.fromkeys(name for day, name in dates.items() if day not in found)):
            left_out[category] = names
    if left_out:
        ordered = sorted(left_out, key=lambda category: len(left_out[category]))
        listed = "; ".join(f"{category} ({abridged(left_out[category], 4)})" for category in ordered)
        notice(
            f"Left out, as they are no public holidays: {listed}. "
            f"To add a category, give --country {quoted(f'{place}+{ordered[0]}')}"
        )

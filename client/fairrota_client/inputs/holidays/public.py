"""A country's public holidays, from the `holidays` package."""

from datetime import date

from fairrota_client.errors import BadInput
from fairrota_client.notices import notice, suggest
from fairrota_client.tables.folding import fold


def public_holidays(place: str, first: date, last: date) -> dict[date, str]:
    """The names by date. `place` is an ISO 3166 code: a country such as ES, or a region such as ES-MD."""
    import holidays

    country, _, region = place.strip().partition("-")
    country = country.upper()
    if country not in holidays.list_supported_countries():
        advice = "give its ISO 3166 code, such as ES, or with a region ES-MD"
        raise BadInput(f"--country: no holidays are known for {country!r}; {advice}")
    national = holidays.country_holidays(country)
    regions = {fold(name): name for name in (*national.subdivisions, *national.subdivisions_aliases)}
    if region and fold(region) not in regions:
        advice = suggest(region, national.subdivisions) if regions else "its holidays have no regions"
        raise BadInput(f"--country: {country} has no region {region!r}; {advice}")
    if first.year < national.start_year or last.year > national.end_year:
        years = f"{national.start_year} to {national.end_year}"
        raise BadInput(f"--country: the holidays of {country} are known only for the years {years}")
    calendar = holidays.country_holidays(
        country,
        subdiv=regions.get(fold(region)),
        years=range(first.year, last.year + 1),
        language=national.default_language,
    )
    found = {day: calendar[day] for day in sorted(calendar) if first <= day <= last}
    listed = "; ".join(f"{day} {name}" for day, name in found.items()) or "none in this period"
    notice(f"Holidays of {place}: {listed}. Check them, and give local ones or changes with --holidays.")
    if regions and not region:
        codes = ", ".join(national.subdivisions)
        notice(
            f"A region may have more. Name it as in --country {country}-{national.subdivisions[0]}: {codes}."
        )
    return found

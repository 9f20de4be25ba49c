"""How the workbook's cells look, by the name of their style."""

from fairrota_client.display import rules
from fairrota_client.report.timetable import COLOURS

_NAVY = "#1d3448"
_GOOD = {"font_color": "#1d6b3c", "bold": True}
_BAD = {"font_color": "#ab2b21", "bold": True}
_WARNING = {"font_color": "#6a4a10", "bg_color": "#fdf4e3"}

STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 18, "font_color": _NAVY},
    "header": {"bold": True, "font_color": "#ffffff", "bg_color": _NAVY},
    "figure": {"bold": True},
    "notice": {**_WARNING},
    "better": {**_GOOD},
    "worse": {"font_color": "#ffffff", "bg_color": "#ab2b21", "bold": True},
    rules.KEPT: {**_GOOD},
    rules.BROKEN: {**_BAD},
    rules.NOT_CHECKED: {**_WARNING, "bold": True},
    **{name: {"bg_color": background, "font_color": text} for name, (background, text) in COLOURS.items()},
}

"""A plan as one self-contained page and as a workbook, and candidate rotations side by side."""

from fairrota_client.report.pages import write_candidates, write_report
from fairrota_client.report.workbook import write_workbook

__all__ = ["write_candidates", "write_report", "write_workbook"]

"""What the terminal, the report and the workbook all say, worded once. They only lay it out."""

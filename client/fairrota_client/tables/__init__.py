"""Tables as people save them: their headers, columns, days, dates and times."""

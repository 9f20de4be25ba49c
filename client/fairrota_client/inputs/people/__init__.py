"""The files that name people: crews, drivers, bids and absences."""

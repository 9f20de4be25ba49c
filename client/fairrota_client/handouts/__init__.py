"""What a publication hands out: tables, pages and calendars."""

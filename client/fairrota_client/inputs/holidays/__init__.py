"""Holidays from tables, calendars, feeds and countries."""

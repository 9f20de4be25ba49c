"""GTFS and TODS feeds."""

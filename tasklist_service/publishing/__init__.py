"""Handing a roster out: laying it on real dates, and awarding its lists."""

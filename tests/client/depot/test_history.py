"""The history, undo, and who must be told."""

from tests.client.depot.office import all_events, cells, feb, snapshot


def untold(office):
    return sorted(office.rows("to_tell.csv", "date", "driver", "before", "after"))


def test_the_history_says_what_changed_who_did_it_and_why(published):
    published("sick", 1, feb(2), "--by", "Early desk", "--why", "rang at 4")
    published("swap", 2, 4, feb(12), "--make")
    swap, sick, first = published("history").stdout.splitlines()[2:]
    assert all(words in sick for words in ("Early desk", "driver 1 (Name A), 2027-02-02", "rang at 4"))
    assert "swapped 2027-02-12" in swap
    assert "Published 2027-02-01 to 2027-02-14" in first
    assert "driver 4 (Name D): E instead of reserve" in published("history", 2).stdout
    assert "swapped" not in published("history", "--driver", "Name A").stdout
    assert "Absent" not in published("history", "--date", feb(12)).stdout


def test_changes_gather_until_they_are_told_and_changes_csv_has_the_last(published):
    published("sick", 1, feb(2))
    published("swap", 2, 4, feb(12), "--make")
    swapped = [(feb(12), "2", "L", "reserve"), (feb(12), "4", "reserve", "L")]
    assert published.rows("changes.csv", "date", "driver", "before", "after") == swapped
    published.revise()
    assert not published.rows("changes.csv")
    assert untold(published) == [(feb(2), "1", "E", "absent"), (feb(2), "4", "reserve", "E"), *swapped]
    assert len(published("tell").stdout.splitlines()) == 1 + 4
    assert "E instead of reserve" in published("told", "Name D", "--to", feb(7)).stdout
    assert untold(published) == [(feb(2), "1", "E", "absent"), *swapped]
    published("told")
    assert not untold(published)
    assert "Nothing is left" in published("tell").stdout


def test_an_undo_puts_all_back_but_those_who_were_told_must_be_told_again(published):
    tables = {name: (published.folder / name).read_text() for name in ("dates.csv", "hours.csv")}
    published("sick", 1, feb(2))
    published("told", 4)
    published("undo")
    assert {name: (published.folder / name).read_text() for name in tables} == tables
    assert untold(published) == [(feb(2), "4", "E", "reserve")]
    assert sorted(state for state in all_events(published.folder).values() if state[0]) == [(2, False)] * 2
    assert "began the record" in published("undo", status=2).stderr
    assert "already been undone" in published("undo", 2, status=2).stderr
    published("undo", 4)
    assert published.on(2) == ["absent", "L", "N", "E"]
    assert "undone" not in published("history", 2).stdout


def test_an_earlier_change_is_undone_unless_a_later_one_builds_on_it(published):
    published("sick", 1, feb(2))
    published("sick", 1, feb(9))
    published("sick", 2, feb(9), status=3)
    before = snapshot(published.folder)
    assert "Undo 4 first" in published("undo", 3, status=2).stderr
    assert snapshot(published.folder) == before
    published("undo", 2)
    assert published.on(2) == ["E", "L", "N", "reserve"]
    assert published.hours("credited_hours") == {"Name A": 8, "Name B": 8, "Name C": 0, "Name D": 0}
    assert published.hours()["Name D"] == 8


def test_an_undo_never_puts_someone_to_work_in_a_later_absence(published):
    published("absent", 1, feb(2), "--to", feb(3))
    published("sick", 1, feb(3))
    assert "Undo 3 first" in published("undo", 2, status=2).stderr


def test_an_extension_is_undone_and_bars_the_undoing_of_what_it_carried_on(published):
    before = cells(published.folder), published.hours()
    published("absent", 1, feb(12), "--to", feb(16))
    published("extend", "--to", feb(28))
    assert published.on(16)[0] == "absent"
    assert "Undo 3 first" in published("undo", 2, status=2).stderr
    published("undo")
    published("undo")
    assert (cells(published.folder), published.hours()) == before

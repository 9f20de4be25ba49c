"""The `season` and `needs` columns of a duty table."""

import pytest

from fairrota_client import BadInput, read_duties
from fairrota_client.duties.files import duties_csv

HEADER = "duty,day_type,depot,start,end,hours,needs,season\n"


def read(tmp_path, rows):
    (tmp_path / "duties.csv").write_text(HEADER + rows)
    return read_duties(tmp_path / "duties.csv")


def test_one_id_may_stand_for_a_duty_in_each_season(tmp_path):
    rows = (
        "1,weekday,North,06:00,14:00,8:00,coach artic,school\n"
        "1,weekday,South,15:00,20:00,5:00,,summer\n"
        "2,weekday,North,07:00,15:00,8:00,coach,school\n"
        "2,weekday,South,07:00,14:00,7:00,,summer\n"
        "3,weekday,North,09:00,17:00,8:00,,\n"
    )
    duties = read(tmp_path, rows)
    assert list(duties[0].needs) == ["coach", "artic"]
    assert duties_csv(duties) == HEADER + rows


def test_the_pieces_of_a_duty_share_its_season_and_pool_their_needs(tmp_path):
    first, second = read(
        tmp_path,
        "1,weekday,,06:00,09:00,3:00,coach,School\n"
        ',,,14:00,18:00,4:00,"artic, coach",\n'
        "2,weekday,,06:00,09:00,3:00,-,school\n",
    )
    assert (first.paid_minutes, first.season, list(first.needs)) == (420, "School", ["coach", "artic"])
    assert (second.season, list(second.needs)) == ("School", [])


@pytest.mark.parametrize("seasons", [("", "school"), ("school", ""), ("school", "School")])
def test_one_id_cannot_run_twice_on_a_date(tmp_path, seasons):
    with pytest.raises(BadInput, match=r"row 3.*row 2"):
        read(tmp_path, "".join(f"1,weekday,,06:00,14:00,8:00,,{season}\n" for season in seasons))

"""Duty tables in the layouts and words of the trade, and the doubts that a reading raises."""

import pytest

from fairrota_client import BadInput, read_duties
from fairrota_client.duties.files import duties_csv
from fairrota_client.tables.days import days_parser, name_days
from fairrota_client.tables.layout.titles import days_in_title

# A split duty, and one that ends after midnight.
PAIR = ["1,weekday,,06:00,18:30,7:30", "2,weekday,,16:20,24:50,8:30"]
WEEK = ["1,weekday,,06:00,14:00,7:30", "1,saturday,,07:00,15:00,7:15", "1,sunday,,08:00,16:00,7:00"]


@pytest.fixture
def read(tmp_path):
    def read(text, name="table.csv", **choices):
        (tmp_path / name).write_text(text.replace(" | ", "\n"), encoding="utf-8")
        return duties_csv(read_duties(tmp_path / name, **choices)).splitlines()[1:]

    return read


@pytest.mark.parametrize(
    "text",
    [
        "duty,day,on,off,on,off | 1,m-f,6:00,9:30,14:30,18:30 | 2,m-f,16:20,0:50,-,-",
        "duty,day,end 2,start 2,end 1,start 1 | 1,m-f,18:30,14:30,9:30,6:00 | 2,m-f,nan,nan,0:50,16:20",
        "duty,day,Start,End,Start.1,End.1 | 1,m-f,6:00,9:30,14:30,18:30 | 2,m-f,16:20,,,0:50",
        "duty,day,1st Half,,2nd Half, | ,,On,Off,On,Off | 1,m-f,6:00,9:30,14:30,18:30 | 2,m-f,16:20,0:50",
        "Duty,Day,Book On,Start,Finish,Book Off,Paid | 1,m-f,6:00,6:10,18:20,18:30,7:30"
        " | 2,m-f,16:20,16:30,23:59,0:50,8:30",
        "duty,day,Sign On,Start 1,End 1,Start 2,End 2,Sign Off,Paid"
        " | 1,m-f,6:00,6:10,9:30,14:30,18:20,18:30,7:30 | 2,m-f,16:20,16:30,0:40,,,0:50,8:30",
        "Run,Day,Report,Start Time,End Time,Platform,Spread,Pay Time"
        " | 1,m-f,0:10,600A,630P,7:10,12:30,7:30 | 2,m-f,0:15,420P,1250X,8:00,8:30,8:30",
        "Run,Day,Report,Spread,Pay | 1,m-f,6:00,12:30,7:30 | 2,m-f,16:20,8:30,8:30",
        ",,,Meal,,, | Duty,Day,Sign on,Start,End,Sign off,Paid"
        " | 1,m-f,6:00,9:30,14:30,18:30,7:30 | 2,m-f,16:20,20:00,20:30,00:50+1,8:30",
        "Duty,Day,Start,,Finish,,Paid | ,,Place,Time,Place,Time,"
        " | 1,m-f,Yard,6:00,Yard,18:30,7:30 | 2,m-f,Quay,16:20,Yard,0:50,8:30",
        "duty,day,start,end,hours | 1,m-f,14:30,18:30,7:30 | 2,m-f,16:20,23:50,8:30"
        " | 1,m-f,6:00,9:30,7:30 | 2,m-f,0:10,0:50,8:30",
        "duty,day,start,end,hours | 1,m-f,6:00,9:30, | ,,14:30,18:30,7:30 | 2,m-f,16:20,0:50,8:30",
        "duty,day,start,end,hours | 1,m-f,6:00,9:30,3:30 | none,none,14:30,18:30,4:00 | ,,,,7:30"
        " | 2,m-f,16:20,0:50,8:30",
        "duty,day,activity,from,to | 1,m-f,drive,6:00,9:30 | 1,m-f,meal break,9:30,14:30"
        " | 1,m-f,drive,14:30,18:30 | 2,m-f,drive,16:20,0:10 | 2,m-f,fuel,0:10,0:50",
        "duty,day,task,start,end,hours | 1,m-f,,6:00,18:30,7:30 | ,,drive,6:10,9:30,3:20"
        " | ,,drive,14:30,18:20,3:50 | 2,m-f,,16:20,0:50,8:30 | ,,drive,16:30,0:40,8:10",
        "duty,day,start,end,Paid (min) | 1,1111100,6:00,18:30,450 | 2,MTWTF--,16:20,0:50,510",
        "duty,mon,tue,wed,thu,fri,sat,sun,start,end,hours | 1,x,x,x,x,x,,,6:00,18:30,7:30"
        " | 2,1,1,1,1,1,0,0,16:20,0:50,8:30",
        "Winter: Monday to Friday | Valid from Sunday 3 January | duty,start,end,hours"
        " | 1,6:00,18:30,7:30 | 2,16:20,0:50,8:30",
        "duty,day,start 1,end 1,start 2,end 2 | 1,m-f,6:00,9:30,14:30,18:30 | 2,m-f,16:20,0:50,0:00,0:00",
        "duty,day,AM start,AM end,PM start,PM end | 1,m-f,6:00,9:30,14:30,18:30 | 2,m-f,,,16:20,0:50",
        "duty,day,times | 1,m-f,06:00-09:30 / 14:30-18:30 | 2,m-f,16:20 – 00:50",
        "duty,day,on,off,on,off,Total | 1,m-f,6:00,9:30,14:30,18:30,142 | 2,m-f,16:20,0:50,,,2.5",
        "duty,day,start,end,paid | 1,m-f,0.06:00,2027-01-04 18:30:00,7:30 | 2,m-f,0.16:20,1.00:50,8:30",
        "duty,day,start,end,hours | Split duties | 1,m-f,6:00,18:30,7:30,long | 2,m-f,16:20,0:50,8:30",
    ],
)
def test_layouts(read, text):
    assert read(text) == PAIR


@pytest.mark.parametrize(
    "text",
    [
        "Weekdays | duty,start,end,paid | 1,6:00,14:00,7:30 |  | Saturdays | duty,start,end,paid"
        " | 1,7:00,15:00,7:15 |  | Sundays and Bank Holidays | 1,8:00,16:00,7:00",
        "Day:,Weekday | duty,start,end,paid | 1,6:00,14:00,7:30 | Weekday total,,,7:30 | Depot:,North"
        " | Day:,Saturday | 1,7:00,15:00,7:15 | Day:,Sunday | 1,8:00,16:00,7:00",
        "duty,day,start,end,paid | 1,weekday,6:00,14:00,7:30 | ,sat,7:00,15:00,7:15 | ,sun,8:00,16:00,7:00",
        "Duty,Mon-Fri,,,Sat,,,Sun,, | ,On,Off,Paid,On,Off,Paid,On,Off,Paid"
        " | 1,6:00,14:00,7:30,7:00,15:00,7:15,8:00,16:00,7:00",
    ],
)
def test_day_types_in_sections_and_side_by_side(read, text):
    assert read(text) == WEEK


@pytest.mark.parametrize(
    ("header", "days"),
    [
        ("Shift;Days;Sign-On;Sign-Off;Pay Time", "Mondays to Fridays;Saturdays only;Sun & PH"),
        ("Turno;Día;Toma;Deje;Horas", "L-V;S;D"),
        (
            "Dienst-Nr.;Verkehrstage;Dienstbeginn;Dienstende;bezahlte Zeit",
            "Montag bis Freitag;Sa;Sonn- und Feiertag",
        ),
        ("Service;Jour;Prise de service;Fin de service;Temps payé", "du lundi au vendredi;Sa;Di"),
        ("Serviço;Tipo de dia;Início;Fim;Horas", "segunda-feira a sexta-feira;Sábado;Domingos e feriados"),
        ("Turno;Giorno;Ora inizio;Ora fine;Ore", "Feriale;Sabato;Domenica e festivi"),
        ("Dienst;Dagsoort;Begintijd;Eindtijd;Uren", "ma t/m vr;za;zon- en feestdagen"),
        ("Tjänst;Dagtyp;Start;Slut;Betald tid", "Vardag;Lördag;Sön- och helgdag"),
        ("Vagt;Dag;Mødetid;Sluttid;Timer", "man-fre;lør;søn- og helligdage"),
        ("Dagsverk;Dag;Oppmøte;Slutt;Arbeidstid", "Hverdager;Lørdag;Søndag"),
        ("Työvuoro;Päivä;Alkaa;Päättyy;Tunnit", "ma-pe;la;su"),
    ],
)
def test_languages(read, header, days):
    rows = (f"1;{day};{';'.join(row.split(',')[3:])}" for day, row in zip(days.split(";"), WEEK, strict=True))
    assert read("\n".join([header, *rows])) == WEEK


@pytest.mark.parametrize(
    ("column", "meant"),
    [("Do,Mi,So", "thursday"), ("Do,L-V,Sa", "sunday"), ("ma,ti,ke", "monday"), ("ma,lu,mi", "tuesday")],
)
def test_a_short_day_name_goes_by_its_columns_language(column, meant):
    assert name_days(days_parser(column.split(","))(column[:2])) == meant


@pytest.mark.parametrize("column", ["Do,Sa", "SO,SuO,weekday", "S,W,U", "S"])
def test_a_short_day_name_in_doubt_is_refused(column):
    with pytest.raises(ValueError, match=r"could be|is not a day type"):
        days_parser(column.split(","))(column.split(",")[0])


@pytest.mark.parametrize(
    ("title", "meant"),
    [
        ("duties_saturday_2027", "saturday"),
        ("WeekdayRuns", "weekday"),
        ("Dienste Mo-Fr", "weekday"),
        ("Sunday duties from Monday 4 January", "sunday"),
        ("Printed Friday", ""),
        ("Monday, January 4", ""),
        ("Weekdays except Friday", ""),
        ("duties mar 2027", ""),
        ("All duties", ""),
        ("Saturday and Monday duties, Sunday", ""),
    ],
)
def test_a_title_names_days_only_when_it_is_plain(title, meant):
    days = days_in_title(title)
    assert (name_days(days) if days else "") == meant


def test_a_files_name_gives_its_days_with_a_notice(read, caplog):
    assert read("duty,start,end,paid | 1,7:00,15:00,7:15", "runs-saturday.csv") == WEEK[1:2]
    assert "going by 'runs-saturday', its duties run on saturday" in caplog.text


@pytest.mark.parametrize(
    ("clock", "length"),
    [(lambda m: m // 60 * 100 + m % 60,) * 2, (int, int)],
    ids=["without colons", "minutes"],
)
def test_bare_numbers_that_a_long_column_explains(read, clock, length):
    starts = range(305, 900, 47)
    rows = [f"{start},sun,{clock(start)},{clock(start + 490)},{length(455)}" for start in starts]
    clean = [
        f"{s},sunday,,{s // 60:02}:{s % 60:02},{(s + 490) // 60}:{(s + 490) % 60:02},7:35" for s in starts
    ]
    assert read("\n".join(["duty,day,start,end,hours", *rows])) == clean


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("duty,day,start,end,hours | 1,sun,6:00,9:30,8:00", "paid for longer than they last: in row 2"),
        ("duty,day,start,end,hours | 1,sun,6:00,14:00,0:08", "under a quarter of their span"),
        ("duty,day,start,end,hours | 1,sun,6:00,6:00,0", "have no paid time"),
        ("duty,day,hours | 1,sun,8", "rest between duties is not checked"),
        ("duty,day,a,hours | 1,sun,6:00,8", "not checked. If they are among a,"),
        ("duty,day,start,end | 1,sun,14:00,6:00", "the wrong way round"),
        ("duty,day,start,end,spread | 1,sun,6:00,10:00,12:00", "the spread is 12:00"),
        ("duty,day,start,end,hours | 1,sun,6:00,14:00,8 | 2,sun,,,8", "rest before and after them is not"),
        (
            "duty,day,start,end,back,away | 1,sun,6:00,9:00,1500,1900 | 2,sun,5:00,8:00,0930,1300",
            "under back",
        ),
        ("duty,day,start,end,platform | 1,sun,6:00,14:00,7:00", "paid for its platform time"),
        ("duty,day,hours,depot | 1,sun,8,Harbour | 2,sun,8,Harbuor", "'Harbuor' is nearly 'Harbour'"),
        ("duty,day,hours,depot | 1,sun,8,A | 2,sun,8,A | 1,sun,7,B | 2,sun,7,B", "as in '1@A'"),
        ("duty,day,hours,shift | 1,sun,8,a | 2,sun,8,b | 3,sun,8,c | 4,sun,8,d", "drivers of its own"),
    ],
)
def test_doubts_get_a_notice(read, caplog, text, words):
    read(text)
    assert words in caplog.text


def test_hours_with_a_point_that_a_long_column_explains(read):
    rows = read("\n".join(["duty,day,hours", *(f"{n},sun,7.{n}" for n in range(40, 60))]))
    assert rows == [f"{n},sunday,,7:{n}" for n in range(40, 60)]


def test_a_sound_table_gets_no_notice(read, caplog):
    read(
        "duty,day,depot,start,end,hours,shift,needs,season,route"
        " | 1,sun,North 1,6:00,14:00,8,early,coach,,1012"
        " | 2,sun,North 2,15:00,23:00,7:30,late,,school,1130 | 3,sun,South,7:00,15:00,8,early,,,2045"
    )
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("duty,day,start,end,hours | 1,sun,0:00,0:00,7:30", "row 2, column end: is the same as the start"),
        ("duty,day,start,end | 1,sun,6:00,14:00 | 1,sun,6:00,14:00", "row 3, .* already runs"),
        ("duty,day,start,end | 1,sun,6:00,14:00 | 1,sun,13:00,17:00", "row 3, .* already runs"),
        ("duty,day,start,end | 1,sun,5:00,13:00 | 1,sun,14:00,22:00", "row 3, .* already runs"),
        ("duty,day,start,end,hours | 1,sun,5:00,14:00,8 | ,sun,6:00,13:00,7", "row 3, column duty: is empty"),
        ("duty,day,hours | 1,sun,8 | ,sun,7", "row 3, column duty: is empty"),
        ("duty,day,start,sign on,end | 1,sun,10:00,5:00,14:00", "could be either of 'start' and 'sign on'"),
        ("duty,day,on,off,on 2,off 2 | 1,sun,6:00,9:00,15:00,", "row 2, column end: is empty"),
        ("Sundays | duty,hours | 1,8 | School days | 2,8", "row 4: 'School days' names no days"),
        ("duty,day,hours,depot | 1,sun,8,North | 2,sun,8,South, East", "row 3: has more cells"),
        ("duty,day,a,b,hours | 1,sun,6:00,14:00,8", "--column start=a --column end=b"),
        ("duty,day,start,end,c,d,paid | 1,sun,6:00,10:00,15:00,19:00,8", "--column start=c --column end=d"),
        (
            "duty,day,start,end,paid | 1,sun,6:00,10:00,4 | 1,sun,14:00,18:00,",
            "row 3, column hours: is empty",
        ),
        ("duty,day,times | 1,sun,6:00-10:00 and from 15", "row 2, column times"),
        ("line,mon,tue,wed,thu,fri,sat,sun | 1,off,a,a,a,a,a,off", "row 1: .* looks like a roster"),
        ("duty,day,hours | 1,sun,7,5 | 2,sun,8,25", "row 2: has more cells"),
    ],
)
def test_doubts_that_stop_the_reading(read, text, words):
    with pytest.raises(BadInput, match=words):
        read(text)

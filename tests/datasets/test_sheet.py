import datetime

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import steadyspec as ss
from steadyspec.datasets.sheet import read_sheet

ROWS = [
    ["id", "path", "person", "group", "start", "stop", "sfreq", "unit", "sex"],
    ["007", "rest é.edf", "NA", "1", "1.5", "0:02:00", "", "", "f"],
    ["NA", "sub/b.npy", "1e3", "", "", "n/a", "173.61", "µV", "m"],
]


@pytest.fixture
def read(tmp_path):
    def read(*lines, encoding="utf-8"):
        (tmp_path / "sheet.csv").write_text("\r\n".join(lines), encoding, newline="")
        return read_sheet(tmp_path / "sheet.csv")

    return read


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    delimiter=st.sampled_from([",", ";", "\t"]),
    cell=st.sampled_from(["{}", " {} ", '"{}"', "{}\u00a0"]),
    case=st.sampled_from([str, str.upper, str.title]),
    title=st.sampled_from([[], ["Study 1; paths, by person", ""], ["sep=;"]]),
)
def test_however_it_is_saved_the_sheet_is_the_same(
    read, tmp_path, encoding, delimiter, cell, case, title
):
    header, *rows = ROWS
    if delimiter == ";":
        rows = [[*row[:4], *(text.replace(".", ",") for text in row[4:])] for row in rows]
    lines = [delimiter.join(map(cell.format, row)) for row in [map(case, header), *rows]]
    first, second = read(*title, *lines[:2], delimiter * 8, lines[2], "", encoding=encoding)
    assert (first.id, second.id) == ("007", "NA")
    assert first.path == str(tmp_path / "rest é.edf")
    assert first.labels == {"person": "NA", "group": "1", "sex": "f"}
    assert first.overrides == {"start": 1.5, "stop": 120}
    assert (second.person, second.overrides) == ("1e3", {"sfreq": 173.61, "unit": "µV"})


def test_mixed_encodings_are_refused(tmp_path):
    (tmp_path / "sheet.csv").write_bytes("path\nMüller.edf\n".encode() + "é.edf".encode("cp1252"))
    with pytest.raises(ss.InputError, match="mixes them"):
        read_sheet(tmp_path / "sheet.csv")


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("контроль", "cp1251"),
        ("ΚΕ", "cp1253"),
        ("Michał Małecki", "cp1250"),
        ("sağlıklı", "cp1254"),
        ("contrôle", "mac_roman"),
        ("对照组", "gbk"),
        ("ひかえ", "cp932"),
    ],
)
def test_another_code_page_is_refused_by_name(read, word, encoding):
    with pytest.raises(ss.InputError, match=r"line 2: it is in a code page|Western code page"):
        read("path,group", f"a.edf,{word}", encoding=encoding)


@pytest.mark.parametrize(
    "words", ["Größe", "créée à Noël", "coração", "¿Año?", "25 °C ± 1 µV²", "Þórðardóttir", "hääyö"]
)
def test_western_words_pass(read, words):
    assert read("path,group", f"a.edf,{words}", encoding="cp1252")[0].labels["group"] == words


def test_a_workbook_reads_as_its_cells_show(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this study"])
    page = book.create_sheet()
    for row in [["Title"], [], ["id", "Path", "person", "stop", "sfreq", "seen"]]:
        page.append(row)
    page.append([7, "a.edf", 12.0, datetime.time(0, 2), 173.61, datetime.date(2024, 2, 1)])
    page["A4"].number_format = "000"
    book.save(tmp_path / "s.xlsx")
    (entry,) = read_sheet(tmp_path / "s.xlsx")
    assert (entry.id, entry.labels) == ("007", {"person": "12", "seen": "2024-02-01"})
    assert (entry.overrides, entry.origin[-6:]) == ({"stop": 120, "sfreq": 173.61}, "line 4")
    page["C4"] = "=1+1"
    book.save(tmp_path / "s.xlsx")
    with pytest.raises(ss.InputError, match="formula in C4 has never been calculated"):
        read_sheet(tmp_path / "s.xlsx")


def test_a_merged_cell_holds_for_all_of_its_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in [["path", "bads", "group"], ["a", "Cz", "x"], ["b"], ["c"], ["d"]]:
        book.active.append(row)
    book.active.merge_cells("C2:C4")
    book.save(tmp_path / "s.xlsx")
    entries = read_sheet(tmp_path / "s.xlsx")
    assert [entry.labels.get("group", "") for entry in entries] == ["x", "x", "x", ""]
    assert entries[0].overrides == {"known_bad": ["Cz"]}


def test_other_headings_and_windows_paths_are_understood(read, tmp_path):
    (entry,) = read("File,Subject,Sampling rate (Hz)", r"eeg\a.npy,3,250 Hz")
    assert (entry.path, entry.person) == (str(tmp_path / "eeg/a.npy"), "3")
    assert entry.overrides == {"sfreq": 250}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["id,pth", "a,b"], "column 'pth' has the files"),
        (["path,file", "a,b"], "two columns both mean 'path'"),
        (["path,strat", "a,1"], "meant as 'start'"),
        (["path,Start (min)", "a,1"], "times in seconds"),
        (["id,path", "a,"], "line 2: the path is empty"),
        (["id,path", "a,b,c.edf"], "line 2: it has 3 cells"),
        (["id,path", '"a,b', "c,d"], "quotation mark"),
        (["path;sfreq", "", "a;1,000"], "line 3: .*could mean 1000 or 1"),
        (["path;sfreq", "a;1.000"], "could mean 1 or 1000"),
        (["path,start", "a,soon"], "'soon'"),
        (["path,start,stop", "a,9,3"], "stop must come after start"),
        (["path,unit", "a,kg"], "not a voltage"),
    ],
)
def test_mistakes_name_the_line_and_the_fix(read, lines, message):
    with pytest.raises(ss.InputError, match=f"sheet.csv.*{message}"):
        read(*lines)

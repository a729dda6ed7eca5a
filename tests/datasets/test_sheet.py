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
        (tmp_path / "sheet.csv").write_text("\r\n".join(lines), encoding)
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


def test_other_headings_and_windows_paths_are_understood(read, tmp_path):
    (entry,) = read("File,Subject,Sampling rate (Hz)", r"eeg\a.npy,3,250 Hz")
    assert (entry.path, entry.person) == (str(tmp_path / "eeg/a.npy"), "3")
    assert entry.overrides == {"sfreq": 250}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["id,pth", "a,b"], "Is 'pth' meant"),
        (["path,file", "a,b"], "two columns stand for 'path'"),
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

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from steadyspec.io import tables
from steadyspec.io.files import atomic
from steadyspec.io.tables import read_table, write_table

names = st.text(st.characters(codec="utf-8", exclude_characters="\0\r"), max_size=6)


@given(st.lists(names, min_size=1, max_size=4))
@example(["007", "NA", "1e5", "", "=1+1", "'=quoted", "-A1", "tab\there", '"'])
def test_names_come_back_as_written(tmp_path_factory, channels):
    path = tmp_path_factory.getbasetemp() / "names.tsv"
    write_table(pd.DataFrame({"channel": channels, "power": np.nan}), path)
    table = read_table(path)
    assert table["channel"].tolist() == channels
    assert table["power"].isna().all()


@given(st.lists(names, max_size=7))
@example(["a", 'two\n"lines"\n', "b", "", "c"])
def test_tables_are_written_joined_and_read_in_pieces(tmp_path_factory, channels):
    part, joined = (tmp_path_factory.getbasetemp() / name for name in ("part.tsv", "joined.tsv"))
    table = pd.DataFrame({"channel": channels, "power": range(len(channels))})
    with pytest.MonkeyPatch.context() as patched:
        patched.setattr(tables, "_ROWS_AT_ONCE", 2)
        patched.setattr(tables, "_CHARACTERS_AT_ONCE", 1)
        write_table(table, part)
        for columns in (["channel", "power"], ["power", "channel"]):
            tables.write_joined([({"person": name}, part) for name in "AB"], columns, joined)
            assert read_table(joined)["channel"].tolist() == 2 * channels
            of_b = tables.read_rows(joined, lambda rows: rows["person"] == "B")
            assert of_b[list(table)].to_numpy().tolist() == table.to_numpy().tolist()


def test_names_cannot_become_formulas_and_numbers_stay_numbers(tmp_path):
    write_table(pd.DataFrame({"=name": ["=A1", " @x"], "x": [-1.5, np.inf]}), tmp_path / "a.tsv")
    assert (tmp_path / "a.tsv").read_text() == "'=name\tx\n'=A1\t-1.5\n' @x\tinf\n"


def test_a_negative_number_from_a_sheet_stays_a_number(tmp_path):
    write_table(pd.DataFrame({"score": ["-1.3", "-2e3", "-1+A1"]}), tmp_path / "a.tsv")
    assert (tmp_path / "a.tsv").read_text().split() == ["score", "-1.3", "-2e3", "'-1+A1"]


def test_a_failed_write_keeps_the_old_file(tmp_path):
    def fail_midway():
        with atomic(tmp_path / "file") as partial:
            partial.write_text("half")
            raise OSError("disk full")

    (tmp_path / "file").write_text("whole")
    with pytest.raises(OSError, match="disk full"):
        fail_midway()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["whole"]

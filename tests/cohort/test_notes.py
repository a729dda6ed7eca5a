"""What most recordings share is said once, and information is no warning."""

from steadyspec.cohort.notes import notes_table, own_doubts, shared_notes
from steadyspec.commands.notes import note_lines
from steadyspec.io.tables import write_table
from steadyspec.notes import Note, stored_notes

FILTER = Note(kind="filter", severity="information", message="Gamma is lowered.")
MUSCLE = Note(kind="steady_muscle", severity="doubt", message="T7 is tense.", advice="Take care.")
CLIPPED = Note(kind="clipping", severity="doubt", message="Fz is clipped.", channels=("Fz",))
NOTES = {"a": [FILTER, MUSCLE], "b": [FILTER, MUSCLE, CLIPPED], "c": [MUSCLE], "d": []}


def test_a_shared_doubt_leaves_the_recordings_rows():
    table = notes_table(NOTES)
    assert [(note["kind"], note["count"]) for note in shared_notes(table)] == [("steady_muscle", 3)]
    assert own_doubts(table) == {"b": "Fz is clipped."}


def test_the_command_says_each_once(tmp_path):
    write_table(notes_table(NOTES), tmp_path / "notes.tsv")
    assert list(note_lines(tmp_path / "notes.tsv")) == [
        "Note, a and 1 more like it: Gamma is lowered.",
        "Warning, a and 2 more like it: T7 is tense. Take care.",
        "Warning, b: Fz is clipped.",
    ]


def test_the_plain_warnings_of_earlier_releases_stay_with_their_recordings():
    notes = {name: stored_notes({"warnings": [f"About {name}."]}) for name in "abc"}
    assert own_doubts(notes_table(notes)) == {name: f"About {name}." for name in "abc"}


def test_a_cohort_without_notes_has_an_empty_table():
    for table in (notes_table({}), notes_table({"a": []})):
        assert (table.empty, shared_notes(table), own_doubts(table)) == (True, [], {})

"""Excel workbooks, as the text that their cells show."""

import csv
import datetime
import io
import re
import zipfile
from contextlib import closing
from pathlib import Path
from typing import Any

from steadyspec.errors import InputError, missing_package

# A worksheet's XML takes about this many bytes for each one of text.
_XML_PER_BYTE = 8


def worksheets_as_text(path: Path, most_bytes: int) -> list[str]:
    """Each visible worksheet as TSV, with a line for each row."""
    try:
        import openpyxl

        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _XML_PER_BYTE * most_bytes:
                raise InputError(
                    f"{path}: the workbook is too large for a list of recordings. Check that it "
                    "is the right file."
                )
        with (
            closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as values,
            closing(openpyxl.load_workbook(path, read_only=True)) as formulas,
        ):
            pages = [page for page in values.worksheets if page.sheet_state == "visible"]
            return [_as_text(path, page, formulas[page.title]) for page in pages]
    except InputError:
        raise
    except ImportError:
        raise InputError(f"{path}: {missing_package('openpyxl')} Or save it as CSV.") from None
    except Exception as error:
        raise InputError(
            f"{path}: it cannot be read as a workbook ({error}). Save it again."
        ) from None


def _as_text(path: Path, values: Any, formulas: Any) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for page in (values, formulas):
        page.reset_dimensions()  # Some programs misstate them, and rows would go missing.
    cells = dict[int, str]()
    merged = _merged_down(values)
    for line, (row, written) in enumerate(
        zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1
    ):
        for cell, formula in zip(row, written, strict=True):
            if cell.value is None and formula.data_type == "f" and cell.data_type == "n":
                raise InputError(
                    f"{path}: the formula in {formula.coordinate} has never been calculated. Open "
                    "the workbook in a spreadsheet program, and save it."
                )
        above = {column: cells.get(column, "") for column, rows in merged if line in rows}
        cells = dict(enumerate(map(_shown, row), 1)) | above
        writer.writerow([cells.get(at + 1, "") for at in range(max(cells, default=2))])
    return text.getvalue()


def _merged_down(page: Any) -> list[tuple[int, range]]:
    """The column of each merged cell, and the rows that it covers below its first."""
    from openpyxl.utils import range_boundaries

    with page._get_source() as xml:  # A page that is opened only for reading does not list them.
        areas = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml.read())
    corners = map(range_boundaries, map(bytes.decode, areas))
    return [(column, range(top + 1, bottom + 1)) for column, top, _, bottom in corners]


def _shown(cell: Any) -> str:
    match cell.value:
        case None:
            return ""
        case bool():
            return str(cell.value).upper()
        case int() | float() if cell.value % 1 == 0:
            # A format such as 000 is how a spreadsheet keeps 007.
            zeros = cell.number_format if re.fullmatch("0+", cell.number_format) else ""
            return str(int(cell.value)).zfill(len(zeros))
        case datetime.timedelta():
            minutes, seconds = divmod(cell.value.total_seconds(), 60)
            return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
        case datetime.datetime():
            return cell.value.isoformat(" ").removesuffix(" 00:00:00")
    return " ".join(str(cell.value).splitlines())

"""Decode text as people's editors and spreadsheets save it. All text input passes through here."""

import codecs
from pathlib import Path

from steadyspec.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path, most_bytes: int) -> str:
    """The file's text, with every kind of line ending as a newline."""
    try:
        size = path.stat().st_size
        if size > most_bytes:
            raise InputError(
                f"{path}: the file has {size / 2**20:,.0f} MiB, and the limit for its kind is "
                f"{most_bytes / 2**20:,.0f} MiB. Check that it is the right file, or split it."
            )
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    text = _decode(content)
    if text is None or "\0" in text:
        raise InputError(f"{path}: this is not a text file. Save it as text in UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _decode(content: bytes) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:64]:
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    # Text that is not UTF-8 is taken for Windows' Western code page.
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None

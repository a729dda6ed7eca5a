"""Decode text as people's editors and spreadsheets save it. All text input passes through here."""

import codecs
import re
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
# Western words have few accents, and no signs such as ³ or ¹ among their letters.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{4,}|(?<![A-Za-zÀ-ÿ])[À-ÖØ-öø-ÿ]{2,}(?![A-Za-zÀ-ÿ])|[\x80-\U0010ffff]{5,}|\ufffd"
    r"|[A-Za-zÀ-ÿ]*[³¹¾¥¯£][a-zà-ÿ]{2}|[a-zà-ÿ]{2}[¹¾¿¯¥£]|(ƒ.){3}"
    # Turkish, whose dotless i reads as ý, and the Mac's accents.
    r"|ý[a-zçöü]*[ýðþ]|[ðþ][a-zçöü]*ý|[a-z][™ˆ‰‡†˜ƒ][a-z]|[a-z]{2}[ŽŠŸ]"
)


def read_text(path: Path, most_bytes: int, lenient: bool = False) -> str:
    """The file's text, with every kind of line ending as a newline.

    ``lenient`` lets another code page pass, for a file whose free text is never used.
    """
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
    text, encoding = _decode(content)
    if encoding == "cp1252" and not lenient:
        _check_is_western(path, content)
    if text is None or "\0" in text:
        raise InputError(
            f"{path}: this is not text in UTF-8, UTF-16 or Windows' Western code page, or it mixes "
            "them. Save it as text in UTF-8."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_start(path: Path) -> str:
    """Enough of a file to tell what it is. Empty if it is not text, or cannot be read."""
    try:
        with path.open("rb") as file:
            content = file.read(2**14)
    except OSError:
        return ""
    text = content.decode(_encodings(content)[0], errors="replace")
    return "" if "\0" in text else re.sub(r"\r\n?", "\n", text)


def _encodings(content: bytes) -> list[str]:
    marked = [encoding for mark, encoding in _MARKS if content.startswith(mark)]
    if not marked and b"\0" in content[:64]:
        return ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    # Text that is not UTF-8 is taken for Windows' Western code page.
    return marked[:1] or ["utf-8", "cp1252"]


def _decode(content: bytes) -> tuple[str | None, str]:
    for encoding in _encodings(content):
        try:
            return content.decode(encoding), encoding
        except UnicodeDecodeError:
            # Read as a code page, UTF-8 with one stray byte would garble every accent.
            if encoding == "utf-8" and re.search(rb"[\xc2-\xc5][\x80-\xbf]", content):
                break
    return None, encoding


def _check_is_western(path: Path, content: bytes) -> None:
    """Nearly any bytes decode as the Western code page, so only the resulting words can tell."""
    for number, line in enumerate(content[: 2**25].splitlines(), 1):
        words = b"" if line.isascii() else re.sub(rb"(^|\s)[#%].*", b"", line)
        if match := _NOT_WESTERN.search(words.decode("cp1252", errors="replace")):
            raise InputError(
                f"{path}, line {number}: it is in a code page other than Windows' Western one, "
                f"such as the Cyrillic, Greek or Central European, and would read as {match[0]!r}. "
                "Save it as UTF-8."
            )

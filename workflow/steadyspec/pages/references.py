"""The works that a text cites, as a list and as BibTeX."""

import re
from pathlib import Path
from typing import NamedTuple

import yaml

_WORKS = Path(__file__).parent / "templates/references.yaml"


class Work(NamedTuple):
    authors: list[str]
    year: str
    title: str
    journal: str
    volume: int
    pages: str
    note: str = ""

    @property
    def text(self) -> str:
        source = f"{self.journal} {self.volume}:{self.pages}"
        note = f" {self.note}." if self.note else ""
        return f"{', '.join(self.authors)} ({self.year}). {self.title}. {source}.{note}"

    @property
    def bibtex(self) -> str:
        fields = {
            "author": " and ".join(self.authors),
            # The second pair of braces keeps the capitals of EEG.
            "title": f"{{{self.title}}}",
            "journal": self.journal,
            "year": self.year,
            "volume": self.volume,
            "pages": self.pages.replace("-", "--"),
            "note": self.note,
        }
        key = re.split(r"\W", self.authors[0])[0].lower() + self.year
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
        return f"@article{{{key},\n{lines}}}\n"


def cited_in(text: str) -> list[Work]:
    known = yaml.safe_load(_WORKS.read_bytes())
    return [
        Work(authors.split(" and "), citation[-4:], title, journal, volume, str(pages), *note)
        for citation, (authors, title, (journal, volume, pages), *note) in known.items()
        if citation in text
    ]


def bibtex_of(text: str) -> str:
    return "\n".join(work.bibtex for work in cited_in(text))

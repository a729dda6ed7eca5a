"""A paper's Methods and Results, from the records of what was run."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from steadyspec.io.files import AnyPath, write_text
from steadyspec.io.tables import read_table
from steadyspec.pages import contrast_results, contrast_words, methods_recordings, methods_spectra
from steadyspec.pages.methods_recordings import Record
from steadyspec.pages.references import bibtex_of, cited_in
from steadyspec.project.settings import ExclusionRules

_NOT_RECORDED = (
    "The files do not hold all that the COBIDAS MEEG guidelines ask for (Pernet et al., 2020). Add "
    "who took part and how they were chosen, the reason for their number, the ethical approval, "
    "and the task or instructions. Add the amplifier, the electrodes and their impedances, the "
    "online reference and the ground. Say what was done to the signals before these files were "
    "made, and which analyses were planned in advance."
)


def write_methods(
    recordings: Sequence[AnyPath],
    rules: ExclusionRules,
    contrasts: Sequence[AnyPath],
    text_path: AnyPath,
    bibtex_path: AnyPath,
) -> None:
    text = methods_text(recordings, rules, contrasts)
    write_text(text_path, text)
    write_text(bibtex_path, bibtex_of(text))


def methods_text(
    recordings: Sequence[AnyPath], rules: ExclusionRules, contrasts: Sequence[AnyPath]
) -> str:
    """From the sidecars of the recordings and the contrasts, and the tables beside them."""
    records = [record for path in recordings if (record := Record.load(Path(path)))]
    if not records:
        return "# Methods\n\nNo recording has been analysed.\n"
    tested = {Path(path): json.loads(Path(path).read_bytes()) for path in contrasts}
    in_order = list(tested.values())
    blocks = [
        "# Methods",
        *_section("Recordings", methods_recordings.recordings(records)),
        *_section("Preprocessing", methods_recordings.preprocessing(records)),
        *_section("Artifacts", methods_spectra.artifacts(records)),
        *_section("Spectra", methods_spectra.spectra(records), methods_spectra.curves(records)),
        *_section("Measures", methods_spectra.measures(records), methods_spectra.events(records)),
        *_section(
            "Statistics",
            methods_recordings.exclusions(records, rules),
            *(contrast_words.methods_of(item, in_order[:at]) for at, item in enumerate(in_order)),
            contrast_words.methods_of_checks(in_order),
        ),
    ]
    blocks += ["# Results"] * bool(tested)
    for path, contrast in tested.items():
        regions = read_table(path.with_suffix(".regions.tsv"))
        blocks += _section(
            contrast["name"].replace("_", " "),
            *contrast_results.results_of(contrast, regions),
            [f"Figure {path.stem}.pdf.", contrast_results.caption_of(contrast)],
        )
    blocks += ["# What you must add", _NOT_RECORDED]
    cited = "\n".join(f"- {work.text}" for work in cited_in(" ".join(blocks)))
    return "\n\n".join([*blocks, "# References", cited]) + "\n"


def _section(title: str, *paragraphs: Iterable[str]) -> Iterator[str]:
    if texts := [text for sentences in paragraphs if (text := " ".join(sentences))]:
        yield f"## {_escaped(title)}"
        yield from map(_escaped, texts)


def _escaped(text: str) -> str:
    """Our own sentences hold no markup, so any that is there came with users' names."""
    return re.sub(r"([\\`*$\[\]&]|<(?! )|>|(?<!\w)_|_(?!\w)|^#)", r"\\\1", " ".join(text.split()))

"""Run one contrast that the config declares, on the recordings that the rules admit."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from steadyspec.analysis.findings import write_sidecar
from steadyspec.cohort.contrasts import admission
from steadyspec.cohort.contrasts.accounting import notes_on
from steadyspec.cohort.contrasts.between_people import between_people
from steadyspec.cohort.contrasts.between_segments import between_segments
from steadyspec.cohort.contrasts.comparisons import Tested
from steadyspec.cohort.contrasts.findings import report
from steadyspec.cohort.contrasts.samples import TOO_SHORT_TO_SCREEN, Sample, opened, sample_of
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.errors import InputError, collected_notes, warn
from steadyspec.io.descriptions import descriptions_of
from steadyspec.io.files import AnyPath
from steadyspec.io.tables import write_table
from steadyspec.notes import Note
from steadyspec.seeds import stream
from steadyspec.spectra.inference.significance import FDR, Test

_AS_GIVEN = ("term", "unit", "alternative", "test", "correction", "permutations", "confidence")


class Outcome(NamedTuple):
    table: pd.DataFrame
    """By comparison, channel and frequency."""
    regions: pd.DataFrame
    channels: pd.DataFrame
    """These two have the tests of the measures."""
    checks: pd.DataFrame
    values: pd.DataFrame
    sidecar: dict[str, Any]

    def save(self, sidecar_path: AnyPath) -> None:
        """The tables lie beside the sidecar, as NAME.tsv, NAME.regions.tsv and so on."""
        path = Path(sidecar_path)
        write_table(self.table, path.with_suffix(".tsv"))
        for name in ("regions", "channels", "checks", "values"):
            write_table(getattr(self, name), path.with_suffix(f".{name}.tsv"))
        columns = {
            name: descriptions_of(f"contrast.{name}", getattr(self, name).columns)
            for name in ("table", "regions", "channels", "checks", "values")
        }
        write_sidecar(self.sidecar | {"columns": columns}, path)


def run_contrast(contrast: Contrast) -> Outcome:
    excluded = {omission.recording: omission.reason for omission in contrast.omissions}
    with collected_notes() as warned:
        try:
            contrast, sides, tested = _tested(contrast, excluded)
            admission.warn_of_doubts(contrast, sides)
            reported = report(contrast, sides, tested)
        except InputError as error:
            raise InputError(f"contrasts.{contrast.name}: {error}") from None
    notes = [*notes_on(contrast.omissions), *warned]
    table = tested.table.dropna(subset="p")
    sidecar = {
        "name": contrast.name,
        **contrast.selectors,
        **{key: getattr(contrast, key) for key in _AS_GIVEN},
        **tested.facts,
        **_about_tests(contrast, tested, table),
        "recordings": {side: [sample.part.id for sample in sides[side]] for side in sides},
        "excluded": excluded,
        "n_not_selected": contrast.n_not_selected,
        **reported.facts,
        "imbalances": reported.imbalances,
        "notes": [asdict(note) for note in notes],
        "warnings": [*reported.imbalances, *dict.fromkeys(note.text for note in notes)],
    }
    return Outcome(
        table, reported.regions, reported.channels, reported.checks, reported.values, sidecar
    )


def _tested(
    contrast: Contrast, excluded: dict[str, str]
) -> tuple[Contrast, Mapping[str, Sequence[Sample]], Tested]:
    """The contrast comes back as it was run, which may be with another estimator."""
    seed = int(stream(contrast.seed, "contrast", contrast.name).integers(2**62))
    test = Test(contrast.test, contrast.alternative, seed=seed)
    if contrast.unit != "segment":
        contrast, loaded = _loaded(contrast, excluded)
        sides = admission.complete(contrast, loaded, excluded)
        admission.check_sides(contrast, sides, excluded)
        return contrast, sides, between_people(contrast, sides, test)
    # Single segments' spectra are not saved, so the recordings are read.
    with ExitStack() as files:
        read = admission.admitted(
            contrast, lambda part: files.enter_context(opened(part, contrast)), excluded
        )
        sides = {side: [sample for _, sample in read[side]] for side in read}
        try:
            admission.check_sides(contrast, sides, excluded)
        except InputError:
            files.close()  # An open recording would add its name to the message.
            raise
        return contrast, sides, between_segments(contrast, read, test)


def _loaded(contrast: Contrast, excluded: dict[str, str]) -> tuple[Contrast, admission.Sides]:
    """By default, the median serves if more are too short to screen than a side has left."""
    reasons: dict[str, str] = {}
    sides = admission.admitted(contrast, lambda part: sample_of(part, contrast), reasons)
    n_short = list(reasons.values()).count(TOO_SHORT_TO_SCREEN)
    if contrast.has_own_estimator or n_short <= min(map(len, sides.values())):
        excluded |= reasons
        return contrast, sides
    warn(
        Note(
            kind="median_in_place_of_screened",
            severity="doubt",
            message=f"{n_short} of the spectra have too little clean time to screen, so this "
            "contrast uses the median for everybody. Blinks and steady interference can raise it.",
            advice="Screening needs 8 segments. Shorter segments may give that many.",
        )
    )
    return _loaded(replace(contrast, estimator="median", has_own_estimator=True), excluded)


def _about_tests(contrast: Contrast, tested: Tested, table: pd.DataFrame) -> dict[str, Any]:
    comparisons = tested.comparisons
    main = table[table["comparison"] == comparisons.main.name]
    found = main["difference_db"][main["q"] <= FDR]
    groups = comparisons.groups
    people = pd.Series(comparisons.people).groupby(groups.of_spectra).nunique()
    placed = tested.stack.table.dropna(subset="x")
    return {
        "names": comparisons.main.side_names,
        "effect": comparisons.main.name,
        "comparisons": {
            comparison.name: {"kind": comparison.kind, "sides": comparison.side_names}
            for comparison in comparisons.all
        },
        "groups": {name: int(people[name]) for name in groups.names},
        "seed": contrast.seed,
        "equal_variances_setting": contrast.equal_variances,
        "channels": main["channel"].unique().tolist(),
        "has_chosen_channels": bool(contrast.channels),
        "bands": contrast.bands,
        "range_hz": main["frequency_hz"].agg(["min", "max"]).tolist(),
        "positions": {row.channel: [row.x, row.y, row.z] for row in placed.itertuples()},
        "family": len(main),
        "higher": int((found > 0).sum()),
        "lower": int((found < 0).sum()),
    }

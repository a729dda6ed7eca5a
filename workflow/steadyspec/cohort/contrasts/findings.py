"""From the test of the spectra to all that a contrast reports: areas, measures and their checks."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from steadyspec.cohort.contrasts import areas, checks
from steadyspec.cohort.contrasts.areas import Area
from steadyspec.cohort.contrasts.balance import imbalances, sentences_on
from steadyspec.cohort.contrasts.check_notes import Extent
from steadyspec.cohort.contrasts.comparisons import Comparison, Groups, Tested
from steadyspec.cohort.contrasts.measure_tests import OLDER, table_by, tests_of
from steadyspec.cohort.contrasts.measures import ContrastMeasures
from steadyspec.cohort.contrasts.regions import (
    OLDER_NAMES,
    Key,
    MeasureValues,
    measure_values,
    regions_of,
)
from steadyspec.cohort.contrasts.samples import ESTIMATORS, Sample
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.cohort.contrasts.stacking import Stack
from steadyspec.spectra.inference.significance import FDR


class Reported(NamedTuple):
    regions: pd.DataFrame
    channels: pd.DataFrame
    checks: pd.DataFrame
    values: pd.DataFrame
    facts: dict[str, Any]
    """For the sidecar."""
    imbalances: list[str]


def report(contrast: Contrast, sides: Mapping[str, Sequence[Sample]], tested: Tested) -> Reported:
    return _Reporter(contrast, sides, tested).report()


class _Reporter:
    def __init__(
        self, contrast: Contrast, sides: Mapping[str, Sequence[Sample]], tested: Tested
    ) -> None:
        self.contrast = contrast
        self.tested = tested
        self.samples = samples = [sample for samples in sides.values() for sample in samples]
        self.is_by_segment = contrast.unit == "segment"
        self.estimator = tested.facts["estimator"]
        # The channels of the test, with the levels that each estimator gives to each sample.
        channels = tested.stack.channels if self.is_by_segment else contrast.channels
        self.stacks = {
            name: Stack.of(samples, [sample.by_estimator[name] for sample in samples], channels)
            for name in ESTIMATORS
        }
        self.measures = ContrastMeasures(contrast, samples, self.stacks[self.estimator])
        self.groups = tested.comparisons.groups
        if self.is_by_segment:
            a, b = contrast.names
            self.groups = Groups([a, b], [a] * len(sides["a"]) + [b] * len(sides["b"]))
        by_factor = tested.comparisons.by_factor if contrast.term else [self.groups]
        self.imbalances = imbalances(samples, by_factor)

    def report(self) -> Reported:
        contrast = self.contrast
        tested = self.tested
        measured = self._measured()
        tests = tests_of(measured, tested.comparisons, contrast.confidence)
        found = {comparison.name: self._areas(comparison) for comparison in tested.comparisons.all}
        largest = [
            of_comparison[: areas.MOST_AREAS] for of_comparison in found.values() if of_comparison
        ]
        records = [
            [areas.described(area, tested, contrast.confidence) for area in of_comparison]
            for of_comparison in largest
        ]
        checked = self._checked(
            [*map(self._area_findings, largest, records), *self._measure_findings(measured, tests)]
        )
        verdicts = {
            (row.by, row.place, row.measure, row.comparison): row.verdict
            for row in checked.itertuples()
        }
        newer = {older: name for name, (older, _) in OLDER_NAMES.items()}
        tests["verdict"] = [
            verdicts.get((row.by, row.place, newer.get(row.name, row.name), row.comparison), "")
            for row in tests.itertuples()
        ]
        facts = {
            "areas": [
                record
                | {"verdict": verdicts["area", record["name"], "power", record["comparison"]]}
                for of_comparison in records
                for record in of_comparison
            ],
            "n_areas": {name: len(of_comparison) for name, of_comparison in found.items()},
            "shown": areas.shown_in_figure(
                found[tested.comparisons.main.name], tested, contrast.confidence
            ),
            "n_checked": len(checked),
            "checks_set_up": any(item.set_up is not None for item in self.imbalances),
            "measures": self._about_measures(tests),
        }
        return Reported(
            table_by("region", tests),
            table_by("channel", tests),
            checked,
            self._values(measured),
            facts,
            sentences_on(self.imbalances),
        )

    def _measured(self) -> MeasureValues:
        stack = self.tested.stack
        chosen = self.measures.chosen
        if self.is_by_segment:
            table = self.measures.of_stretches(stack)
        else:
            table = self.measures.of_samples(stack, self.estimator, chosen)
        return measure_values(self.contrast, stack, table, chosen)

    def _areas(self, comparison: Comparison) -> list[Area]:
        """Their checks treat the variances as the test of the spectra did."""
        equal = self.tested.facts.get("equal_variances", {}).get(comparison.name, True)
        return areas.areas_in(self.tested, comparison._replace(equal_variances=equal))

    def _area_findings(
        self, found: Sequence[Area], records: Sequence[Mapping[str, Any]]
    ) -> checks.Findings:
        # Each frequency stands for half a step on each side of it.
        half_step = self.tested.stack.freqs[1] / 2
        return checks.Findings(
            found[0].comparison,
            [
                {
                    "finding": record["name"],
                    "by": "area",
                    "place": record["name"],
                    "measure": "power",
                }
                | {key: record[key] for key in ("low_hz", "high_hz", "effect", "q")}
                | {"unit": "dB"}
                for record in records
            ],
            [
                Extent(
                    tuple(row["channels"]), row["low_hz"] - half_step, row["high_hz"] + half_step
                )
                for row in records
            ],
            {
                name: np.column_stack([area.values(stack) for area in found])
                for name, stack in self.stacks.items()
            },
        )

    def _measure_findings(
        self, measured: MeasureValues, tests: pd.DataFrame
    ) -> Iterator[checks.Findings]:
        found = tests[(tests["q"] <= FDR) & ~tests["measure"].isin(OLDER)]
        if found.empty:
            return
        chosen = [item for item in self.measures.chosen if item.name in set(found["name"])]
        by_estimator = {
            name: measured
            if name == self.estimator and not self.is_by_segment
            else measure_values(
                self.contrast, stack, self.measures.of_samples(stack, name, chosen), chosen
            )
            for name, stack in self.stacks.items()
        }
        for comparison in self.tested.comparisons.all:
            rows = found[found["comparison"] == comparison.name]
            if rows.empty:
                continue
            keys = [measured.keys[column] for column in rows["column"]]
            about = rows[["by", "place", "low_hz", "high_hz", "unit", "q"]].assign(
                finding=rows["title"] + ", " + rows["place"],
                measure=rows["name"],
                effect=rows["difference"],
            )
            yield checks.Findings(
                comparison._replace(equal_variances=bool(rows["equal_variances"].iloc[0])),
                about.to_dict("records"),
                [self._extent_of(key) for key in keys],
                {name: values.at(keys) for name, values in by_estimator.items()},
            )

    def _extent_of(self, key: Key) -> Extent:
        if key.low_hz < key.high_hz:
            return Extent(key.channels, key.low_hz, key.high_hz)
        return Extent(key.channels, 0.0, self.tested.stack.freqs[-1])

    def _checked(self, batches: Sequence[checks.Findings]) -> pd.DataFrame:
        set_up = [item.set_up for item in self.imbalances if item.set_up is not None]
        checker = checks.Checker(self.samples, self.groups, self.estimator, set_up)
        check = checker.between_segments if self.is_by_segment else checker.between_people
        tables = [check(findings) for findings in batches]
        return (
            pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=checks.COLUMNS)
        )

    def _about_measures(self, tests: pd.DataFrame) -> dict[str, Any]:
        tests = tests[~tests["measure"].isin(OLDER)]
        tested = [item for item in self.measures.chosen if item.name in set(tests["name"])]
        return {
            "tested": [
                {"name": item.name, "kind": item.measure.name, "bands": item.bands}
                for item in tested
            ],
            "fit_hz": self.measures.fit_range.hz
            if any(i.measure.uses_fit for i in tested)
            else None,
            "regions": regions_of(self.contrast, self.tested.stack),
            "families": {
                by: rows["family"].value_counts(sort=False).to_dict()
                for by, rows in tests.groupby("by")
            },
            "equal_variances": sorted(map(bool, set(tests["equal_variances"]))),
        }

    def _values(self, measured: MeasureValues) -> pd.DataFrame:
        """What went into the table by region, with a row for each spectrum and measure."""
        comparisons = self.tested.comparisons
        spectra = pd.DataFrame(
            {"person": comparisons.people, "group": comparisons.groups.of_spectra}
        )
        if not self.is_by_segment:
            spectra.insert(0, "recording", [sample.part.id for sample in self.samples])
        keys = [key for key in measured.keys if key.by == "region" and key.measure not in OLDER]
        measures = pd.DataFrame(
            [(key.place, key.measure, key.band, key.unit) for key in keys],
            columns=["region", "measure", "band", "unit"],
        )
        table = spectra.merge(measures, how="cross").assign(value=measured.at(keys).ravel())
        return table.dropna(subset="value")

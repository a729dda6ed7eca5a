"""A recording's measures and parameters, for the whole of it or for one state."""

from collections.abc import Sequence

import pandas as pd

from steadyspec.analysis.channels import channel_statuses
from steadyspec.analysis.findings import Findings
from steadyspec.analysis.parameters import parameter_tables
from steadyspec.analysis.refitting import saved_for_refitting
from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.measures.connectivity import CoherenceInputs
from steadyspec.measures.events import event_measures
from steadyspec.measures.fit_range import UsableRange
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.measures.registry import Chosen, usual_measures
from steadyspec.measures.table import choose, measure_table
from steadyspec.project.settings import AnalysisSettings, MeasureSettings
from steadyspec.recordings.prepare import Prepared
from steadyspec.spectra.bands import Bands
from steadyspec.spectra.connectivity.coherence_result import Coherence
from steadyspec.spectra.estimation.spectrum import Spectrum


def chosen_measures(settings: MeasureSettings, bands: Bands) -> list[Chosen]:
    """The usual ones, with those that the config adds and without those that it turns off."""
    usual = {chosen.name: True for chosen in usual_measures(bands, ["spectrum", "coherence"])}
    around_events = event_measures(settings.events.names, settings.events.windows, bands)
    return choose(usual | dict(settings.measures), bands) + around_events


def inputs_of(
    name: str,
    spectrum: Spectrum,
    prepared: Prepared,
    settings: AnalysisSettings,
    usable: UsableRange | None = None,
) -> SpectrumInputs:
    """In µV. A state takes the ``usable`` range of its whole recording, so that states compare."""
    fit = settings.parameters
    return SpectrumInputs(
        spectrum.scaled(MICROVOLTS_PER_VOLT**2),
        settings.bands,
        (fit.fmin, fit.fmax),
        fit.alpha_range,
        [channel.name for channel in prepared.channels if not channel.is_sound],
        has_positions=not prepared.signals.has_sockets,
        known_range=usable,
        recording=name,
    )


def measure_tables(
    inputs: SpectrumInputs,
    coherence: Coherence | None,
    by_pair: pd.DataFrame | None,
    prepared: Prepared,
    settings: AnalysisSettings,
    featured: Sequence[str] = (),
    state_number: int = 0,
) -> Findings:
    """``state_number`` is 0 for the whole recording, and counts the states from 1."""
    sources: dict[str, object] = {"spectrum": inputs}
    if coherence is not None:
        sources["coherence"] = CoherenceInputs(coherence, inputs.bands, inputs.spectrum.notes)
    chosen = chosen_measures(settings.measures, settings.bands)
    chosen = [item for item in chosen if item.measure.source in sources]
    table = measure_table(sources, chosen, "µV")
    table = with_statuses(table.assign(estimator=inputs.spectrum.estimator), prepared)
    views = saved_for_refitting(inputs, state_number)
    findings = Findings({"measures": table}, views, {"measures": described(chosen)})
    return findings | parameter_tables(inputs, by_pair, featured)


def described(chosen: Sequence[Chosen]) -> dict[str, dict[str, str]]:
    """For the sidecar, from which the pages and the Methods take their words."""
    return {
        item.name: {
            "title": item.title,
            "definition": item.measure.definition,
            "reference": item.measure.reference,
        }
        for item in chosen
    }


def with_statuses(table: pd.DataFrame, prepared: Prepared) -> pd.DataFrame:
    return table.assign(channel_status=table["channel"].map(channel_statuses(prepared)).fillna(""))

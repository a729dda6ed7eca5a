"""One recording's report, drawn from its saved results."""

from steadyspec.analysis.findings import Findings
from steadyspec.analysis.spectra import PARTING_DB
from steadyspec.figures import scalp, style
from steadyspec.figures.recording import overview
from steadyspec.pages.render import render


@style.styled()
def recording_page(findings: Findings) -> str:
    tables, views = findings.tables, findings.views
    channels = tables["channels"]
    featured = findings.sidecar["featured_channels"]
    shown = overview.evenly(channels["channel"].tolist(), overview.MOST_PANELS)
    places = scalp.placed(channels)
    has_maps = len(places) and tables["band_power"]["power"].notna().any()
    figures = {
        "traces": overview.traces(views),
        "spectra": overview.spectra(tables["spectrum"], featured),
        "all_spectra": overview.spectra(tables["spectrum"], shown)
        if len(shown) > len(featured)
        else None,
        "maps": overview.band_maps(tables["band_power"], places) if has_maps else None,
        "parting": overview.parting(views, channels["channel"].tolist()),
    }
    flawed = channels[["segments_dropped", "flat_seconds", "missing_seconds", "clipped_share"]]
    notable = (flawed > 0).any(axis=1) | (channels["sfreq"] < findings.sidecar["segments"]["sfreq"])
    return render(
        "recording.html",
        **findings.sidecar,
        figures={name: figure and style.as_data_url(figure) for name, figure in figures.items()},
        channels=list(channels.itertuples()),
        flawed=list(channels[notable].itertuples()),
        most_panels=overview.MOST_PANELS,
        parting_db=PARTING_DB,
    )

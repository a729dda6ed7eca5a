"""One recording's report, drawn from its saved results."""

from matplotlib.figure import Figure

from steadyspec.analysis.findings import (
    GAPS_KEY,
    GAPS_VIEW,
    NOTABLE_GAP_DB,
    Findings,
    analysed,
    sound,
)
from steadyspec.figures import boxplots, parameters, scalp, style, time_frequency
from steadyspec.pages.figures import in_time, overview
from steadyspec.pages.render import render


@style.styled()
def recording_page(findings: Findings) -> str:
    tables, views = findings.tables, findings.views
    channels, mapped = analysed(tables["channels"]), sound(tables["channels"])
    featured = findings.sidecar["featured_channels"]
    shown = overview.evenly(channels["channel"].tolist(), overview.MOST_PANELS)
    positions = scalp.placed(mapped)
    has_maps = len(positions) and tables["band_power"]["power"].notna().any()
    figures: dict[str, Figure | None] = {
        "traces": overview.traces(views),
        "spectra": overview.spectra(tables["spectrum"], featured),
        "all_spectra": overview.spectra(tables["spectrum"], shown)
        if len(shown) > len(featured)
        else None,
        "maps": overview.band_maps(tables["band_power"], positions) if has_maps else None,
        "mean_minus_median": overview.mean_minus_median(
            views["freqs"], views[GAPS_VIEW], channels["channel"].tolist()
        ),
    }
    figures |= _in_time(findings)
    if "boxplots" in tables:
        figures["boxplots"] = boxplots.boxplots(tables["boxplots"])
    if "components" in tables:
        figures["components"] = parameters.components(tables["components"], tables["peaks"])
        figures["parameter_maps"] = (
            parameters.maps(tables["parameters"], mapped) if len(positions) else None
        )
    if tables["band_coherence"]["coherence"].notna().any():
        figures["coherence"] = parameters.coherence(tables["band_coherence"])
    values = tables["parameters"].set_index(["channel", "parameter"])["value"].to_dict()
    tests = tables["stationarity"]
    flawed = channels[["segments_dropped", "flat_seconds", "missing_seconds", "clipped_share"]]
    notable = (flawed > 0).any(axis=1) | (channels["sfreq"] < findings.sidecar["segments"]["sfreq"])
    return render(
        "recording.html",
        **findings.sidecar,
        figures={name: style.as_data_url(figure) for name, figure in figures.items() if figure},
        channels=list(channels.itertuples()),
        bad=[row for row in tables["channels"].itertuples() if getattr(row, "reason", "")],
        flawed=list(channels[notable].itertuples()),
        artifacts=_by_kind(findings) if "artifacts" in tables else None,
        outlying=tables["outliers"]["onset_s"].nunique(),
        most_outlying=list(
            tables["outliers"]
            .groupby("channel")["onset_s"]
            .nunique()
            .sort_values(ascending=False)
            .head(5)
            .items()
        ),
        tested=tests["kind"].value_counts(sort=False).to_dict(),
        changed=list(tests[tests["p_corrected"] <= 0.05].sort_values("p").itertuples()),
        parameter=lambda channel, name: values.get((channel, name), float("nan")),
        most_panels=overview.MOST_PANELS,
        gaps=findings.sidecar[GAPS_KEY],
        notable_gap_db=NOTABLE_GAP_DB,
    )


def _by_kind(findings: Findings) -> list[dict[str, object]]:
    segments = findings.sidecar["segments"]
    rows = []
    for kind, spans in findings.tables["artifacts"].groupby("kind"):
        totals = spans.groupby("channel", sort=False)["duration_s"].agg(["sum", "count"])
        totals = totals.sort_values("sum", ascending=False, kind="stable")
        seconds, count = totals.iloc[0]
        percent = 100 * seconds / segments["seconds_usable"]
        rows.append(
            {"kind": kind, "spans": int(count), "percent": percent, "channels": [*totals.index]}
        )
    return rows


def _in_time(findings: Findings) -> dict[str, Figure]:
    sidecar, views, figures = findings.sidecar, findings.views, {}
    featured, start = sidecar["featured_channels"], sidecar["segments"]["start_seconds"]
    event = sidecar.get("event_seconds")
    if "set_aside" in views:
        figures["set_aside"] = in_time.set_aside(views, featured, start)
    if "spectrogram_times" in views:
        figures["spectrograms"] = in_time.spectrograms(views, featured, start, event)
    if window := sidecar.get("quadrant_window_seconds"):
        figures["quadrants"] = in_time.quadrants(views, window, start, event)
    if event is not None:
        figures["event"] = time_frequency.around_event(findings.tables["event_spectra"])
        figures["rhythm"] = time_frequency.rhythm_traces(findings.tables["event_traces"])
    return figures

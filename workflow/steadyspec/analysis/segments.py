"""A prepared recording, cut and tapered as the config says."""

from dataclasses import fields

from steadyspec.artifacts.marks import Artifacts
from steadyspec.project.settings import SegmentSettings
from steadyspec.recordings.prepare import Prepared
from steadyspec.spectra.psd import cut_and_taper
from steadyspec.spectra.segment_spectra import SegmentSpectra


def segments_of(
    prepared: Prepared, settings: SegmentSettings, artifacts: Artifacts | None = None
) -> SegmentSpectra:
    options = {field.name: getattr(settings, field.name) for field in fields(SegmentSettings)}
    options["segment_seconds"] = prepared.epoch_seconds or settings.segment_seconds
    return cut_and_taper(prepared.signals, artifacts=artifacts, **options)

"""The page of contrasts."""

import json
from collections.abc import Sequence
from pathlib import Path

from steadyspec.io.tables import read_table
from steadyspec.pages.contrast_words import correction_of, names_of, test_of
from steadyspec.pages.render import png_url, render
from steadyspec.spectra.significance import FDR


def contrasts_page(sidecars: Sequence[str]) -> str:
    contrasts = []
    for path in map(Path, sidecars):
        contrast, regions = json.loads(path.read_bytes()), path.with_suffix(".regions.tsv")
        shown = {
            "names": names_of(contrast),
            "how": test_of(contrast),
            "corrected": correction_of(contrast),
            "figure": png_url(path.with_suffix(".png")),
            # Earlier releases stored no such table.
            "regions": read_table(regions).fillna({"band": "", "note": ""}).to_dict("records")
            if regions.exists()
            else [],
        }
        contrasts.append({"excluded": {}, "clusters": [], "term": None} | contrast | shown)
    return render("contrasts.html", contrasts=contrasts, fdr=FDR)

"""The page of claims and figures."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from steadyspec.pages.render import png_url, render


def papers_page(papers: Sequence[Mapping[str, Any]], claims: pd.DataFrame) -> str:
    """Each paper has a key, a title, a citation, and figures with a title, caption and path."""
    return render(
        "papers.html",
        papers=papers,
        claims={paper: list(rows.itertuples()) for paper, rows in claims.groupby("paper")},
        verdicts=claims["verdict"].value_counts().to_dict(),
        png_url=png_url,
    )

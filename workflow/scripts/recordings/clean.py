from steadyspec.project.workers import hand_over

hand_over(globals())

import sys
from pathlib import Path

from steadyspec.analysis.export import export_cleaned
from steadyspec.project.jobs import running

with running(snakemake) as more_outputs:
    export = export_cleaned(
        **snakemake.params.arguments, stem=snakemake.params.stem, workers=snakemake.threads
    )
    export.save(Path(snakemake.output[0]))
    more_outputs += export.files
if export.note:
    print(f"Warning, {snakemake.wildcards.recording}: {export.note}", file=sys.stderr)

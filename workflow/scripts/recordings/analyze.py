from steadyspec.analysis.recording import analyze
from steadyspec.cohort.entries import Places
from steadyspec.project.jobs import logged

params, places = snakemake.params, Places(snakemake.wildcards.recording)

with logged(snakemake.log[0], places.failure):
    # If this job fails, the last run's report must not pass for its result.
    places.report.unlink(missing_ok=True)
    analyze(params.id, params.reading, params.settings, snakemake.threads).save(places.results)

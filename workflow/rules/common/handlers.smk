# What happens before the first job and after the last. Snakemake calls no handlers of a module.

from importlib.util import find_spec

from steadyspec.datasets.entries import RecordingPaths, contrast_failure
from steadyspec.io.files import write_text
from steadyspec.project import lock, outdated, provenance, stopping, worker_server, workers


def start_run():
    global HELD_LOCK
    with explained():
        HELD_LOCK = lock.lock(Path())
    lock.remove_partial_files(Path())
    for name in CONTRASTS:
        contrast_failure(name).unlink(missing_ok=True)
    # Now, since a run that is killed cannot mark them later.
    mark_outdated(workflow.dag.needrun_jobs())
    stopping.notice_ctrl_c()
    # Only jobs on this machine, and in this environment, can share their imports.
    if workflow.local_exec and not workflow.deployment_settings.deployment_method:
        os.environ[workers.ADDRESS] = worker_server.start() or ""
    else:
        os.environ.pop(workers.ADDRESS, None)


def end_run():
    pending_jobs = list(workflow.dag.needrun_jobs())
    rewritten = set()
    try:
        if stopping.ctrl_c.is_set():
            explain_interrupted_jobs()
        # Under conda, only the jobs' environment may have the libraries that the pages need.
        elif pending_jobs and find_spec("mne"):
            write_pages_from_what_finished(pending_jobs, rewritten)
    finally:
        outdated.add_notices(mark_outdated(pending_jobs, rewritten))


def explain_interrupted_jobs():
    failures = [RecordingPaths(folder).failure for folder in COHORT.entries]
    for failure in filter(Path.exists, [*failures, *map(contrast_failure, CONTRASTS)]):
        if failure.read_text(encoding="utf-8", errors="replace") == stopping.KILLED:
            write_text(failure, stopping.INTERRUPTED)


def write_pages_from_what_finished(pending_jobs, rewritten):
    """A failed job keeps every later rule from running, but must not hide the other results.

    These files get no record, so the next run makes them again. They are added to ``rewritten``.
    """
    pending = outputs_of(pending_jobs)
    writers = {
        "cohort_summary": write_partial_summary,
        "cohort_methods": write_partial_methods,
        "list_cleaned": write_partial_list_of_cleaned,
        "contrasts_page": write_partial_contrasts,
        "papers_page": write_partial_figures,
    }
    for job in pending_jobs:
        # Without a pending input the job itself failed, and would fail here too.
        if job.rule.name in writers and not pending.isdisjoint(job.input):
            provenance.record_of(job.output[0]).unlink(missing_ok=True)
            writers[job.rule.name](job, pending)
            rewritten |= outputs_of([job])
            if page := job.output.get("page"):
                message = f"{page} shows what could be made, and what is missing."
                logger.error(message, extra={"partial_page": page})


def finished(paths, pending):
    return [str(path) for path in paths if path not in pending]


def write_partial_summary(job, pending):
    from steadyspec.cohort.summary import gather
    from steadyspec.pages.cohort import cohort_page

    unfinished = {Path(report).parent.name for report in job.input if report in pending}
    summary = gather(job.params.entries, job.params.passed_over, EXCLUSION, unfinished)
    pages = {
        title: page for title, page in cohort_pages().items() if f"results/{page}" not in pending
    }
    if finished(rules.contrasts_page.input.sidecars, pending):
        pages["Contrasts"] = CONTRASTS_PAGE
    write_text(job.output.page, cohort_page(summary, pages))


def write_partial_methods(job, pending):
    from steadyspec.pages.methods import write_methods

    recordings = finished(job.input.recordings, pending)
    contrasts = finished(job.input.contrasts, pending)
    write_methods(recordings, EXCLUSION, contrasts, *job.output)


def write_partial_list_of_cleaned(job, pending):
    from steadyspec.cohort.cleaned import list_cleaned

    lists = zip(job.params.recordings, job.input)
    list_cleaned({name: path for name, path in lists if path not in pending}, Path(job.output[0]))


def write_partial_contrasts(job, pending):
    from steadyspec.pages.contrasts import contrasts_page

    sentences = []
    for name, sidecar in zip(CONTRASTS, job.input.sidecars):
        if sidecar in pending:
            failure = contrast_failure(name)
            why = "A recording or a download that it needs has failed."
            if failure.exists():
                why = failure.read_text(encoding="utf-8", errors="replace")
            sentences.append(f"The contrast {name} could not be computed. {why}")
    page = contrasts_page(finished(job.input.sidecars, pending))
    write_text(
        job.output.page, outdated.with_notice(page, " ".join(sentences)) if sentences else page
    )


def write_partial_figures(job, pending):
    from steadyspec.io.tables import read_table
    from steadyspec.pages.papers import papers_page

    recordings = [read_table(path) for path in finished(job.input.recordings, pending)]
    page = papers_page(job.params.sections, recordings, Path(job.output.page).parent, pending)
    notice = "This page is incomplete, since a job failed. It lists what is left out."
    write_text(job.output.page, outdated.with_notice(page, notice))


onstart:
    start_run()


onsuccess:
    end_run()


onerror:
    end_run()

# Which jobs must run again. Snakemake goes by dates and by the notes in its hidden folder, which a
# copy or an upgrade can make wrong. So every job records what it was made from, and before a run
# each record is checked: see steadyspec/project/provenance.py.

from contextlib import chdir, nullcontext, suppress

import snakemake
from snakemake.dag import DAG
from snakemake.io import is_flagged

from steadyspec.project import edited, lock, outdated, provenance, stopping
from steadyspec.project.fingerprints import fingerprint

# Snakemake has no public way to add a reason for a rerun. pyproject.toml has the same bound.
TESTED_SNAKEMAKE = "9.27."
OUR_RULES = workflow.modifier.rules


def code(script, *modules):
    """The parameter "code" of a rule: the fingerprint of its script and of these modules."""
    return lambda wildcards: fingerprint(script, *modules)


def our_jobs(dag):
    """Those that leave a record. A download leaves none, and is never repeated."""
    return [job for job in dag.jobs if job.rule in OUR_RULES and "code" in job.rule.params.keys()]


def why_outdated(job):
    def as_in_job(paths):
        return [os.path.relpath(path, PREFIX) if PREFIX else str(path) for path in paths]

    parameters = dict(job.params.items())
    inputs = as_in_job(job.input)
    outputs = as_in_job(job.output)
    temporary = as_in_job(path for path in job.output if is_flagged(path, "temp"))
    with chdir(PREFIX) if PREFIX else nullcontext():
        return provenance.why_outdated(parameters, inputs, outputs, temporary)


def has_run(job):
    return provenance.record_of(job.output[0]).exists() or any(map(os.path.exists, job.output))


def force_outdated_jobs(dag):
    jobs = our_jobs(dag)
    reasons = {job: why_outdated(job) for job in jobs if has_run(job)}
    examples = {}
    for job, reason in reasons.items():
        if reason:
            dag.forcefiles.update(job.output)
            examples.setdefault(job.rule.name, f"    {job.output[0]}: {reason}")
    analysed = [job for job in jobs if reasons.get(job) and job.rule.name == "analyze_recording"]
    folders = [Path(job.output[0]).parent for job in analysed]
    for warning in edited.warnings_of_edits(folders, keep_copies=not workflow.dryrun):
        logger.warning(warning)
    if examples:
        logger.info("\n".join(["Out of date (one example for each rule):", *examples.values()]))
    elif jobs and len(reasons) == len(jobs) and not workflow.dryrun and not IS_MODULE:
        # With nothing to be done, Snakemake calls no handler.
        with suppress(InputError, OSError), lock.lock(Path()):
            outdated.add_notices(mark_outdated(pending_jobs=[]))


def outputs_of(jobs):
    return {provenance.name_of(path) for job in jobs for path in job.output}


def mark_outdated(pending_jobs, rewritten=frozenset()):
    """``rewritten`` are outputs of pending jobs that were made from the results that there are."""
    pending = outputs_of(pending_jobs) - rewritten
    return outdated.mark_outdated(pending, outputs_of(workflow.dag.jobs) - pending, CONTRASTS)


def check_records_while_planning():
    """Snakemake looks for incomplete files once it knows all jobs, and before it chooses any."""
    check_incomplete = DAG.check_incomplete

    async def check_incomplete_and_outdated(dag):
        await check_incomplete(dag)
        if dag.workflow is workflow:
            force_outdated_jobs(dag)
            if workflow.local_exec:
                stopping.tie_jobs_to_command()

    DAG.check_incomplete = check_incomplete_and_outdated


if workflow.is_main_process:
    check_records_while_planning()
    if not snakemake.__version__.startswith(TESTED_SNAKEMAKE):
        logger.warning(
            f"steadyspec is tested with Snakemake {TESTED_SNAKEMAKE}x, and this is "
            f"{snakemake.__version__}. It may fail to notice outdated results. Install the tested "
            "version, or add --forceall."
        )

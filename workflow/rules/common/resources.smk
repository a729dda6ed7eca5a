# What jobs request of a cluster. docs/cluster.md has the measurements behind these numbers.

from steadyspec.datasets.cohorts import megabytes, megabytes_to_read
from steadyspec.project.memory import analysis_mb, report_mb


def job_resources(
    memory=1000, minutes=10, memory_per_mb=0, minutes_per_mb=0, size=None, loaded=None
):
    """A base, plus a share for each MB of input. Every retry doubles both.

    ``loaded`` gives the MB that a file takes if it can only be read whole.
    """

    def input_mb(wildcards, input):
        if not memory_per_mb and not minutes_per_mb:
            return 0
        # input.size_mb would start an event loop for each job, which slows the planning.
        return size(wildcards) if size else sum(map(os.path.getsize, input)) / 1e6

    def growing(base, per_mb, extra=None):
        def request(wildcards, input, attempt):
            first = base + per_mb * input_mb(wildcards, input) + (extra(wildcards) if extra else 0)
            return int(first * 2 ** (attempt - 1))

        return request

    return {
        "mem_mb": growing(memory, memory_per_mb, loaded),
        "runtime": growing(minutes, minutes_per_mb),
    }


def recording_size(wildcards):
    """A recording is an input only if it is a download."""
    return megabytes(entry(wildcards).path)


def recording_threads(wildcards):
    """Recordings side by side use cores best. A long one takes those that would be idle."""
    spare = (workflow.cores or 1) // len(COHORT.entries)
    return max(1, min(spare, int(recording_size(wildcards) / MEGABYTES_A_THREAD)))


def threads_if_spare(wanted):
    """With few cores, jobs side by side use them better than one job's threads do."""
    return wanted if (workflow.cores or 1) > 2 else 1


def recording_loaded(wildcards):
    return megabytes_to_read(entry(wildcards).path)


def reading_memory(wildcards, threads, attempt):
    job = reading_and(settings.SpectraSettings)(wildcards)
    first = analysis_mb(**job, threads=threads, loaded_mb=recording_loaded(wildcards))
    return int(first * 2 ** (attempt - 1))


def report_memory(wildcards, attempt):
    first = report_mb(**reading_and(settings.SpectraSettings)(wildcards))
    return int(first * 2 ** (attempt - 1))


def contrast_loaded(wildcards):
    parts = CONTRASTS[wildcards.contrast].parts
    return sum(megabytes_to_read(part.reading.path) for part in parts if not part.saved_in)


def contrast_size(wildcards):
    return sum(megabytes(part.reading.path) for part in CONTRASTS[wildcards.contrast].parts)


MEGABYTES_A_THREAD = 5
SMALL_JOB = job_resources()
STUDY_JOB = job_resources(2000, 30)
READING_JOB = job_resources(minutes=20, minutes_per_mb=0.05, size=recording_size)
READING_JOB["mem_mb"] = reading_memory
# The whole signal is held at once, at eight bytes a sample, and copied once for EDF.
CLEANING_JOB = job_resources(1000, 20, 12, 0.05, size=recording_size, loaded=recording_loaded)
REPORT_JOB = job_resources(minutes=5) | {"mem_mb": report_memory}
CONTRAST_JOB = job_resources(2000, 20, 4, 0.05, size=contrast_size, loaded=contrast_loaded)
TABLES_JOB = job_resources(1000, 10, memory_per_mb=8, minutes_per_mb=0.1)
MODEL_JOB = job_resources(2000, 30, memory_per_mb=20, minutes_per_mb=3)

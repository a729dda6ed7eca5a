# What jobs request of a cluster. docs/cluster.md has the measurements behind these numbers.


def job_resources(memory=1000, minutes=10, memory_per_mb=0, minutes_per_mb=0, size=None):
    """A base, plus a share for each MB of input. Every retry doubles both."""

    def input_mb(wildcards, input):
        if not memory_per_mb and not minutes_per_mb:
            return 0
        # input.size_mb would start an event loop for each job, which slows the planning.
        return size(wildcards) if size else sum(map(os.path.getsize, input)) / 1e6

    def growing(base, per_mb):
        return lambda wildcards, input, attempt: int(
            (base + per_mb * input_mb(wildcards, input)) * 2 ** (attempt - 1)
        )

    return {"mem_mb": growing(memory, memory_per_mb), "runtime": growing(minutes, minutes_per_mb)}


def recording_size(wildcards):
    """A recording is an input only if it is a download."""
    return megabytes(entry(wildcards).path)


def contrast_size(wildcards):
    return sum(megabytes(part.reading.path) for part in CONTRASTS[wildcards.contrast].parts)


SMALL_JOB = job_resources()
STUDY_JOB = job_resources(2000, 30)
READING_JOB = job_resources(1000, 10, memory_per_mb=1, minutes_per_mb=0.05, size=recording_size)
TABLES_JOB = job_resources(1000, 10, memory_per_mb=8, minutes_per_mb=0.1)
MODEL_JOB = job_resources(2000, 30, memory_per_mb=20, minutes_per_mb=3)

# What jobs ask of a cluster. docs/cluster.md has the measurements behind these numbers.


def job_resources(memory=1000, minutes=10, memory_per_mb=0, minutes_per_mb=0, size=None):
    """A base, plus a share for each MB of input. Every retry doubles both."""

    def megabytes(wildcards, input):
        if not memory_per_mb and not minutes_per_mb:
            return 0
        # input.size_mb would start an event loop for each job, which slows the planning.
        return size(wildcards) if size else sum(map(os.path.getsize, input)) / 1e6

    def growing(base, per_mb):
        return lambda wildcards, input, attempt: int(
            (base + per_mb * megabytes(wildcards, input)) * 2 ** (attempt - 1)
        )

    return {"mem_mb": growing(memory, memory_per_mb), "runtime": growing(minutes, minutes_per_mb)}


def reading_resources(entry_of):
    """For a job that reads a recording, which is an input only if it is a download."""

    def size(wildcards):
        return datasets.megabytes(entry_of(wildcards).path)

    return job_resources(1000, 10, memory_per_mb=1, minutes_per_mb=0.05, size=size)


def contrast_size(wildcards):
    sides = CONTRASTS[wildcards.contrast]["members"].values()
    return sum(datasets.megabytes(one["reading"]["path"]) for side in sides for one in side)


SMALL_JOB = job_resources()
STUDY_JOB = job_resources(2000, 30)
TABLES_JOB = job_resources(1000, 10, memory_per_mb=8, minutes_per_mb=0.1)
MODEL_JOB = job_resources(2000, 30, memory_per_mb=20, minutes_per_mb=3)

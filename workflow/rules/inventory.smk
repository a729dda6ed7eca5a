rule inventory:
    """What the studies' recordings hold, by their headers."""
    input:
        lambda wildcards: downloads_of(inventory_recordings(wildcards)),
    output:
        "results/inventory/{inventory}.tsv",
    log:
        "logs/inventory/{inventory}.log",
    wildcard_constraints:
        inventory="|".join(for_studies.INVENTORIES.values()),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        recordings=inventory_recordings,
        label=inventory_label,
        code=code("papers/inventory.py"),
    script:
        "../scripts/papers/inventory.py"

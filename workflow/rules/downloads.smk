from steadyspec.datasets.cohorts import EXAMPLE_PEOPLE


rule download_example:
    """Fetch the example recordings, and verify their checksum."""
    output:
        expand("resources/example/{person}.npz", person=EXAMPLE_PEOPLE),
    log:
        "logs/example/download.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        cache=config["cache"],
    script:
        "../scripts/download/example.py"


rule preprocess_example:
    """Join each person's trials into a recording, with boundaries and electrode positions."""
    input:
        rules.download_example.output,
    output:
        expand("resources/example/{person}_raw.fif", person=EXAMPLE_PEOPLE),
    log:
        "logs/example/preprocess.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        code=code("download/preprocess_example.py"),
    script:
        "../scripts/download/preprocess_example.py"


rule download_physionet:
    """Fetch one person's eyes-open and eyes-closed runs, and verify their checksums."""
    output:
        "resources/physionet/{person}R01.edf",
        "resources/physionet/{person}R02.edf",
    log:
        "logs/physionet/{person}.log",
    wildcard_constraints:
        person=r"S\d{3}",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        cache=config["cache"],
        mirror=config["physionet"]["mirror"],
        retries=config["physionet"]["retries"],
    script:
        "../scripts/download/physionet.py"


rule download_listed:
    """Fetch the files of one row of a sheet, and verify their checksums."""
    output:
        directory(f"{downloads.FOLDER}/{{content}}"),
    log:
        "logs/downloads/{content}.log",
    wildcard_constraints:
        content=r"[0-9a-f]{16}",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        download=listed_download,
    script:
        "../scripts/download/listed.py"

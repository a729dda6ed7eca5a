MODEL_TABLES = ["summary", "folds", "bands"]


rule recording_epochs:
    """One recording's epochs for the classifiers."""
    input:
        download=download,
    output:
        temp("results/{section}/epochs/{recording}.npz"),
    log:
        "logs/{section}/epochs/{recording}.log",
    wildcard_constraints:
        section=sections_of("classification"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **READING_JOB,
    params:
        arguments=reading_and(settings.EpochSettings),
        is_substitute=is_substitute,
        code=code("classification/epochs.py"),
    script:
        "../scripts/classification/epochs.py"


rule classify:
    """Validate one model by person, and find the bands that it uses (Nahmias, chapters 3 and 4)."""
    input:
        epochs=labelled_epochs,
    output:
        **{name: f"results/{{section}}/{{task}}_{{model}}_{name}.tsv" for name in MODEL_TABLES},
    log:
        "logs/{section}/{task}_{model}.log",
    wildcard_constraints:
        section=sections_of("classification"),
        task="labelled|planted",
        model="svm|network",
    priority: 1
    conda:
        ENVIRONMENT
    threads: model_threads
    resources:
        **MODEL_JOB,
    params:
        members=members,
        settings=model_settings,
        is_substitute=is_substitute,
        code=code("classification/classify.py"),
    script:
        "../scripts/classification/classify.py"


rule train_network:
    """The network trained on the whole cohort, for use on new recordings."""
    input:
        epochs=labelled_epochs,
    output:
        "results/{section}/network.npz",
    log:
        "logs/{section}/network.log",
    wildcard_constraints:
        section="classification",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **MODEL_JOB,
    params:
        members=members,
        label=lambda wildcards: config["classification"]["label"],
        passes=config["classification"]["passes"],
        seed=config["seed"],
        code=code("classification/train_network.py"),
    script:
        "../scripts/classification/train_network.py"


rule classification:
    """The classification of your recordings, with its figures and page."""
    input:
        "results/classification/index.html",

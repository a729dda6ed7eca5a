MODEL_TABLES = ["summary", "folds", "bands"]


rule recording_epochs:
    """One recording's epochs for the classifiers."""
    input:
        download=download,
    output:
        temp("results/{room}/epochs/{recording}.npz"),
    log:
        "logs/{room}/epochs/{recording}.log",
    wildcard_constraints:
        room=rooms_of("classification"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **READING_JOB,
    params:
        arguments=reading_and(settings.EpochSettings),
        is_stand_in=is_stand_in,
        code=code("classification/epochs.py"),
    script:
        "../scripts/classification/epochs.py"


rule classify:
    """Validate one model by person, and find the bands that it uses (Nahmias, chapters 3 and 4)."""
    input:
        epochs=labelled_epochs,
    output:
        **{name: f"results/{{room}}/{{task}}_{{model}}_{name}.tsv" for name in MODEL_TABLES},
    log:
        "logs/{room}/{task}_{model}.log",
    wildcard_constraints:
        room=rooms_of("classification"),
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
        is_stand_in=is_stand_in,
        code=code("classification/classify.py"),
    script:
        "../scripts/classification/classify.py"


rule train_network:
    """The network trained on the whole cohort, for use on new recordings."""
    input:
        epochs=labelled_epochs,
    output:
        "results/{room}/network.npz",
    log:
        "logs/{room}/network.log",
    wildcard_constraints:
        room="classification",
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

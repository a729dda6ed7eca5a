# The same rules serve the user's cohort (classification) and the dissertation's analogue (nahmias).
STUDY_TABLES = ["summary", "folds", "bands"]


rule recording_epochs:
    """One recording's epochs for the classifiers."""
    input:
        download=lambda wildcards: downloads_of([member(wildcards)]),
    output:
        temp("results/{study}/epochs/{recording}.npz"),
    log:
        "logs/{study}/epochs/{recording}.log",
    wildcard_constraints:
        study="classification|nahmias",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **reading_resources(member),
    params:
        reading=lambda wildcards: datasets.reading_of(member(wildcards), config),
        settings=lambda wildcards: settings_of(
            "classification", wildcards, "epoch_seconds", "epochs"
        ),
        code=script_code("classification/epochs.py"),
    script:
        "../scripts/classification/epochs.py"


rule classify:
    """Validate one model by person, and find the bands that it uses (Nahmias, chapters 3 and 4)."""
    input:
        epochs=labelled_epochs,
    output:
        **{name: f"results/{{study}}/{{task}}_{{model}}_{name}.tsv" for name in STUDY_TABLES},
    log:
        "logs/{study}/{task}_{model}.log",
    wildcard_constraints:
        study="classification|nahmias",
        task="labelled|planted",
        model="svm|network",
    conda:
        ENVIRONMENT
    threads: model_threads
    resources:
        **MODEL_JOB,
    params:
        members=described_members,
        settings=model_settings,
        seed=config["seed"],
        code=script_code("classification/classify.py"),
    script:
        "../scripts/classification/classify.py"


rule train_network:
    """The network trained on the whole cohort, for use on new recordings."""
    input:
        epochs=labelled_epochs,
    output:
        "results/{study}/network.npz",
    log:
        "logs/{study}/network.log",
    wildcard_constraints:
        study="classification",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **MODEL_JOB,
    params:
        members=described_members,
        settings=lambda wildcards: settings_of("classification", wildcards, "label", "passes"),
        seed=config["seed"],
        code=script_code("classification/train_network.py"),
    script:
        "../scripts/classification/train_network.py"


rule motion_score:
    """The multimodal score, on simulated walking (Nahmias, Tables 5.3 and 5.5)."""
    input:
        epochs=labelled_epochs,
    output:
        **{name: f"results/{{study}}/motion_{name}.tsv" for name in ["scores", "means", "bands"]},
    log:
        "logs/{study}/motion.log",
    wildcard_constraints:
        study="nahmias",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **MODEL_JOB,
    params:
        members=described_members,
        settings=lambda wildcards: settings_of(
            "classification", wildcards, "label", "folds", "passes"
        ),
        seed=config["seed"],
        code=script_code("classification/motion_score.py"),
    script:
        "../scripts/classification/motion_score.py"

# Nahmias' dissertation. Its recordings are private, so the studies' data set is their substitute.
# Most of its tables come from the rules of qeeg.smk, classification.smk and quality.smk, which run
# on that data set when their wildcard "section" is nahmias.


rule motion_score:
    """The multimodal quality score, on simulated walking (chapter 5). It needs PyTorch."""
    input:
        downloads=downloads_for("substitute"),
        inventory=inventory_of("substitute"),
    output:
        scores="results/nahmias/motion_scores.tsv",
        means="results/nahmias/motion_means.tsv",
        bands="results/nahmias/motion_bands.tsv",
    log:
        "logs/nahmias/motion_score.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("nahmias.multimodal.motion_score"),
        recordings=recordings_of("substitute"),
        needs={"people": 3},
        dataset=dataset_name("substitute"),
        seed=config["seed"],
        epoch_seconds=SUBSTITUTE_CONFIG["classification"]["epoch_seconds"],
        epochs=SUBSTITUTE_CONFIG["classification"]["epochs"],
        folds=SUBSTITUTE_CONFIG["classification"]["folds"],
        passes=SUBSTITUTE_CONFIG["classification"]["passes"],
    script:
        "../../scripts/papers/study.py"


rule passed_over:
    """The recordings that the paper's analyses of the cohort had to do without."""
    input:
        features=member_files("features"),
        classification=member_files("epochs", "npz"),
        quality=member_files("cleaned_features"),
        inventory=inventory_of("substitute"),
    output:
        "results/{section}/passed_over.tsv",
    log:
        "logs/{section}/passed_over.log",
    wildcard_constraints:
        section="nahmias",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        members=members,
        code=code("papers/passed_over.py"),
    script:
        "../../scripts/papers/passed_over.py"


rule nahmias:
    """The figures and claims of Nahmias' dissertation that need no PyTorch."""
    input:
        "results/nahmias/index.html",


rule deep:
    """The figures and claims that need PyTorch and, with a label, a network for your recordings."""
    input:
        "results/deep/index.html",
        "results/classification/network.npz" if config["classification"]["label"] else [],

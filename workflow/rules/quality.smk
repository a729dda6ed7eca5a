# The same rules serve the user's cohort (quality) and the dissertation's analogue (nahmias).
QUALITY_TABLES = ["errors", "densities", "scores", "thresholds", "held_out", "ranking"]


rule quality_features:
    """One recording's features as recorded and after each cleaner, and those of its EOG."""
    input:
        download=lambda wildcards: downloads_of([member(wildcards)]),
    output:
        "results/{study}/cleaned_features/{recording}.tsv",
    log:
        "logs/{study}/cleaned_features/{recording}.log",
    wildcard_constraints:
        study="quality|nahmias",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **reading_resources(member),
    params:
        reading=lambda wildcards: datasets.reading_of(member(wildcards), config),
        settings=lambda wildcards: settings_of(
            "quality", wildcards, "channels", "epoch_seconds", "cleaners"
        ),
        simulation_seed=lambda wildcards: config["seed"] if wildcards.study == "nahmias" else None,
        code=script_code("quality/measure.py"),
    script:
        "../scripts/quality/measure.py"


rule quality_scores:
    """Fit and test the unimodal score, and score every recording (Nahmias, chapter 5)."""
    input:
        features=member_files("cleaned_features"),
        saved=lambda wildcards: settings_of("quality", wildcards, "scorer")["scorer"] or [],
    output:
        **{name: f"results/{{study}}/{name}.tsv" for name in QUALITY_TABLES},
        scorer="results/{study}/scorer.json",
    log:
        "logs/{study}/scores.log",
    wildcard_constraints:
        study="quality|nahmias",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **TABLES_JOB,
    params:
        members=described_members,
        settings=lambda wildcards: settings_of(
            "quality", wildcards, "epoch_seconds", "cleaners", "threshold", "scorer"
        ),
        code=script_code("quality/score.py"),
    script:
        "../scripts/quality/score.py"

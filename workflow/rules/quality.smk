QUALITY_TABLES = ["errors", "densities", "scores", "thresholds", "held_out", "ranking"]


rule quality_features:
    """One recording's features as recorded and after each cleaner, and those of its EOG."""
    input:
        download=download,
    output:
        "results/{section}/cleaned_features/{recording}.tsv",
    log:
        "logs/{section}/cleaned_features/{recording}.log",
    wildcard_constraints:
        section=sections_of("quality"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **READING_JOB,
    params:
        arguments=reading_and(settings.CleanerSettings),
        simulation_seed=eog_seed,
        is_substitute=is_substitute,
        code=code("quality/measure.py"),
    script:
        "../scripts/quality/measure.py"


rule quality_scores:
    """Fit and test the unimodal score, and score every recording (Nahmias, chapter 5)."""
    input:
        features=member_files("cleaned_features"),
        saved=saved_scorer,
    output:
        **{name: f"results/{{section}}/{name}.tsv" for name in QUALITY_TABLES},
        scorer="results/{section}/scorer.json",
    log:
        "logs/{section}/scores.log",
    wildcard_constraints:
        section=sections_of("quality"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **TABLES_JOB,
    params:
        members=members,
        settings=typed(settings.ScorerSettings),
        is_substitute=is_substitute,
        code=code("quality/score.py"),
    script:
        "../scripts/quality/score.py"


rule quality:
    """The quality scores of your recordings, with their figures and page."""
    input:
        "results/quality/index.html",

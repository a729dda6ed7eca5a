QUALITY_TABLES = ["errors", "densities", "scores", "thresholds", "held_out", "ranking"]


rule quality_features:
    """One recording's features as recorded and after each cleaner, and those of its EOG."""
    input:
        download=download,
    output:
        "results/{room}/cleaned_features/{recording}.tsv",
    log:
        "logs/{room}/cleaned_features/{recording}.log",
    wildcard_constraints:
        room=rooms_of("quality"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **READING_JOB,
    params:
        arguments=reading_and(settings.CleanerSettings),
        simulation_seed=eog_seed,
        is_stand_in=is_stand_in,
        code=code("quality/measure.py"),
    script:
        "../scripts/quality/measure.py"


rule quality_scores:
    """Fit and test the unimodal score, and score every recording (Nahmias, chapter 5)."""
    input:
        features=member_files("cleaned_features"),
        saved=saved_scorer,
    output:
        **{name: f"results/{{room}}/{name}.tsv" for name in QUALITY_TABLES},
        scorer="results/{room}/scorer.json",
    log:
        "logs/{room}/scores.log",
    wildcard_constraints:
        room=rooms_of("quality"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **TABLES_JOB,
    params:
        members=members,
        settings=typed(settings.ScorerSettings),
        is_stand_in=is_stand_in,
        code=code("quality/score.py"),
    script:
        "../scripts/quality/score.py"

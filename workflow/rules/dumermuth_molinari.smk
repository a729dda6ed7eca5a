

rule classical_simulations:
    """Tapers, coverage, the robust filter and a simulated night (Figures 1, 2 and 5)."""
    output:
        windows="results/dumermuth_molinari/windows.tsv",
        checks="results/dumermuth_molinari/checks.tsv",
        night="results/dumermuth_molinari/night.tsv",
    log:
        "logs/dumermuth_molinari/classical_simulations.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        replicates=config["studies"]["classical"]["replicates"],
        seed=config["seed"],
        code=script_code("dumermuth_molinari/classical_simulations.py"),
    script:
        "../scripts/dumermuth_molinari/classical_simulations.py"


rule classical_recordings:
    """The robust filter, sequences and faces on real EEG (Figures 3, 4 and 8, Table I)."""
    input:
        recordings=rules.preprocess_example.output,
    output:
        filter_traces="results/dumermuth_molinari/filter_traces.tsv",
        filter_spectra="results/dumermuth_molinari/filter_spectra.tsv",
        filter_coherence="results/dumermuth_molinari/filter_coherence.tsv",
        sequence="results/dumermuth_molinari/sequence.tsv",
        faces="results/dumermuth_molinari/faces.tsv",
        average="results/dumermuth_molinari/average.tsv",
        correlation="results/dumermuth_molinari/correlation.tsv",
        loadings="results/dumermuth_molinari/loadings.tsv",
        scores="results/dumermuth_molinari/scores.tsv",
    log:
        "logs/dumermuth_molinari/classical_recordings.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        people=EXAMPLE_PEOPLE,
        shown=config["studies"]["shown_person"],
        seed=config["seed"],
        code=script_code("dumermuth_molinari/classical_recordings.py"),
    script:
        "../scripts/dumermuth_molinari/classical_recordings.py"


rule parameter_maps:
    """Spectral parameters over the head (Figures 6 and 7)."""
    input:
        recording=shown_recording,
    output:
        parameters="results/dumermuth_molinari/{source}_parameters.tsv",
        peaks="results/dumermuth_molinari/{source}_peaks.tsv",
        components="results/dumermuth_molinari/{source}_components.tsv",
        places="results/dumermuth_molinari/{source}_places.tsv",
    log:
        "logs/dumermuth_molinari/{source}_parameters.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        code=script_code("dumermuth_molinari/parameter_maps.py"),
    script:
        "../scripts/dumermuth_molinari/parameter_maps.py"

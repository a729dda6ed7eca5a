# Dumermuth and Molinari: classical spectral analysis, and a robust filter.


rule classical_simulations:
    """Tapers, coverage, the robust filter and a simulated night (Figures 1, 2 and 5)."""
    output:
        windows="results/dumermuth_molinari/windows.tsv",
        checks="results/dumermuth_molinari/checks.tsv",
        night="results/dumermuth_molinari/night.tsv",
    log:
        "logs/dumermuth_molinari/classical_simulations.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("dumermuth_molinari.simulated.classical_simulations"),
        seed=config["seed"],
        replicates=config["studies"]["classical"]["replicates"],
    script:
        "../../scripts/papers/study.py"


rule classical_recordings:
    """The robust filter, sequences of spectra and faces, on real EEG (Figures 3, 4 and 8)."""
    input:
        downloads=downloads_for("studied"),
        inventory=inventory_of("studied"),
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
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("dumermuth_molinari.recorded.classical_recordings"),
        recordings=recordings_of("studied"),
        needs={"seconds": 57},
        dataset=dataset_name("studied"),
        seed=config["seed"],
    script:
        "../../scripts/papers/study.py"


rule recorded_night:
    """Band power and coherence through a long recording (Figure 5)."""
    input:
        downloads=downloads_for("studied"),
        inventory=inventory_of("studied"),
    output:
        recorded_night="results/dumermuth_molinari/recorded_night.tsv",
    log:
        "logs/dumermuth_molinari/recorded_night.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("dumermuth_molinari.course.recorded_night"),
        recordings=recordings_of("studied"),
        needs={"seconds": 1800},
        dataset=dataset_name("studied"),
    script:
        "../../scripts/papers/study.py"


rule parameter_maps:
    """Spectral parameters at each electrode of a real recording (Figures 6 and 7)."""
    input:
        downloads=downloads_for("studied"),
        inventory=inventory_of("studied"),
    output:
        parameters="results/dumermuth_molinari/example_parameters.tsv",
        peaks="results/dumermuth_molinari/example_peaks.tsv",
        components="results/dumermuth_molinari/example_components.tsv",
        places="results/dumermuth_molinari/example_places.tsv",
    log:
        "logs/dumermuth_molinari/parameter_maps.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("dumermuth_molinari.recorded.over_the_head"),
        recordings=recordings_of("studied"),
        needs={"seconds": 18},
        dataset=dataset_name("studied"),
    script:
        "../../scripts/papers/study.py"


rule whole_head_maps:
    """Spectral parameters at each electrode of a recording of the whole head."""
    input:
        downloads=downloads_for("whole_head"),
        inventory=inventory_of("whole_head"),
    output:
        parameters="results/dumermuth_molinari/physionet_parameters.tsv",
        peaks="results/dumermuth_molinari/physionet_peaks.tsv",
        components="results/dumermuth_molinari/physionet_components.tsv",
        places="results/dumermuth_molinari/physionet_places.tsv",
    log:
        "logs/dumermuth_molinari/whole_head_maps.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("dumermuth_molinari.recorded.over_the_head"),
        recordings=recordings_of("whole_head"),
        needs={"seconds": 18},
        dataset=dataset_name("whole_head"),
    script:
        "../../scripts/papers/study.py"


rule dumermuth_molinari:
    """The figures and claims of Dumermuth and Molinari's tutorial."""
    input:
        "results/dumermuth_molinari/index.html",

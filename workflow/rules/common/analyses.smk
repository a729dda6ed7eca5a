# For the analyses of a cohort: cohort_spectra.smk, qeeg.smk, classification.smk and quality.smk.


def member_files(kind, suffix="tsv"):
    return lambda wildcards: [
        f"results/{wildcards.section}/{kind}/{folder}.{suffix}"
        for folder in cohort(wildcards).entries
    ]


def recording_tables(name):
    return lambda wildcards: [
        f"results/recordings/{folder}/{name}.tsv" for folder in studied_cohort().entries
    ]


def saved_coherence(wildcards):
    path = RecordingPaths(wildcards.recording).table("band_coherence")
    return [] if is_substitute(wildcards) else [str(path)]


def saved_scorer(wildcards):
    """In a module with a prefix, only an absolute path stays the user's own."""
    path = cohort(wildcards).config["quality"]["scorer"]
    return (os.path.abspath(path) if PREFIX else path) if path else []


def eog_seed(wildcards):
    is_simulated = is_substitute(wildcards) and not for_studies.has_own_noise(config)
    return config["seed"] if is_simulated else None


def model_settings(wildcards):
    kinds = {"svm": settings.SvmSettings, "network": settings.NetworkSettings}
    return typed(kinds[wildcards.model])(wildcards)


def model_threads(wildcards):
    """PyTorch has one random state for all threads, so only the SVM's shuffles share the work."""
    return threads_if_spare(2) if wildcards.model == "svm" else 1


def labelled_epochs(wildcards):
    """A label that cannot work is refused here, before any job runs."""
    from steadyspec.cohort.classification.labels import check_labels

    validation = settings.ValidationSettings.of(cohort(wildcards).config)
    if not is_substitute(wildcards):
        with explained():
            check_labels(members(wildcards), validation.label, validation.folds)
    return member_files("epochs", "npz")(wildcards)

from functools import cache

QEEG_TABLES = [
    *("variation", "stationarity", "within", "between", "repeatability", "summary", "places"),
    *("graphs", "edges", "fiedler", "graph_tests"),
]


@cache
def members(study):
    """A study's recordings, by folder. The dissertation's are the example recordings' halves."""
    entries = datasets.example_halves(EXAMPLE_PEOPLE) if study == "nahmias" else cohort_entries()
    return {one.folder: one for one in entries}


def member(wildcards):
    return members(wildcards.study)[wildcards.recording]


def member_files(kind, suffix="tsv"):
    return lambda wildcards: [
        f"results/{wildcards.study}/{kind}/{folder}.{suffix}" for folder in members(wildcards.study)
    ]


def described_members(wildcards):
    entries = members(wildcards.study).values()
    return [{"id": one.id, "person": one.person, "labels": one.labels} for one in entries]


def qeeg_settings(wildcards, *keys):
    settings = config["qeeg"]
    if wildcards.study == "nahmias":
        settings = load_config()["qeeg"] | config["studies"]["qeeg"]
    return {key: settings[key] for key in keys}


def classification_settings(wildcards, *keys):
    settings = config["classification"]
    if wildcards.study == "nahmias":
        settings = load_config()["classification"] | config["studies"]["classification"]
        settings["label"] = "session"
    return {key: settings[key] for key in keys}


def model_settings(wildcards):
    own = {"svm": ["grid", "shuffles"], "network": ["passes", "network_shuffles"]}[wildcards.model]
    shared = ["label", "folds", "perturbed_channels", "replacement"]
    return classification_settings(wildcards, *shared, *own)


def labelled_epochs(wildcards):
    """A label that cannot work is refused here, before any job runs."""
    from steadyspec.studies.nahmias.cohort import Member
    from steadyspec.studies.nahmias.labels import check_labels

    settings = classification_settings(wildcards, "label", "folds")
    try:
        check_labels([Member(**one) for one in described_members(wildcards)], *settings.values())
    except InputError as error:
        raise WorkflowError(str(error)) from None
    return member_files("epochs", "npz")(wildcards)


def quality_settings(wildcards, *keys):
    settings = (load_config() if wildcards.study == "nahmias" else config)["quality"]
    return {key: settings[key] for key in keys}


def trained_network():
    return ["results/classification/network.npz"] if config["classification"]["label"] else []


def model_threads(wildcards):
    """PyTorch has one random state for all threads, so only the SVM's shuffles share the work."""
    return 2 if wildcards.model == "svm" else 1

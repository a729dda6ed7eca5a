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


@cache
def dissertation_settings(group):
    """The analogue ignores the user's own analyses: it takes the defaults, and then studies."""
    label = {"label": "session"} if group == "classification" else {}
    return load_config()[group] | config["studies"].get(group, {}) | label


def settings_of(group, wildcards, *keys):
    settings = dissertation_settings(group) if wildcards.study == "nahmias" else config[group]
    return {key: settings[key] for key in keys}


def model_settings(wildcards):
    own = {"svm": ["grid", "shuffles"], "network": ["passes", "network_shuffles"]}[wildcards.model]
    shared = ["label", "folds", "perturbed_channels", "replacement"]
    return settings_of("classification", wildcards, *shared, *own)


def labelled_epochs(wildcards):
    """A label that cannot work is refused here, before any job runs."""
    from steadyspec.cohort.members import Member
    from steadyspec.cohort.classification.labels import check_labels

    settings = settings_of("classification", wildcards, "label", "folds")
    try:
        check_labels([Member(**one) for one in described_members(wildcards)], *settings.values())
    except InputError as error:
        raise WorkflowError(str(error)) from None
    return member_files("epochs", "npz")(wildcards)


def trained_network():
    return ["results/classification/network.npz"] if config["classification"]["label"] else []


def model_threads(wildcards):
    """PyTorch has one random state for all threads, so only the SVM's shuffles share the work."""
    return 2 if wildcards.model == "svm" else 1

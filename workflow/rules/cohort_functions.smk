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


def member_files(kind):
    return lambda wildcards: [
        f"results/{wildcards.study}/{kind}/{folder}.tsv" for folder in members(wildcards.study)
    ]


def described_members(wildcards):
    entries = members(wildcards.study).values()
    return [{"id": one.id, "person": one.person, "labels": one.labels} for one in entries]


def qeeg_settings(wildcards, *keys):
    settings = config["qeeg"]
    if wildcards.study == "nahmias":
        settings = load_config()["qeeg"] | config["studies"]["qeeg"]
    return {key: settings[key] for key in keys}

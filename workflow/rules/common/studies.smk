# What the rules in papers/ are written with. A "selection" names the recordings that a study
# takes: studied, whole_head, substitute, example or user. See steadyspec/datasets/for_studies.py.


def study(function):
    """The parameters that name a study's function, from steadyspec.papers, and track its code."""
    name = f"steadyspec.papers.{function}"
    return {"function": name, "code": code("papers/study.py", name.rpartition(".")[0])}


@cache
def selected(selection):
    source = replace(COHORT, config=SUBSTITUTE_CONFIG) if selection == "substitute" else COHORT
    with explained():
        return for_studies.select(selection, source)


def recordings_of(selection):
    """They are looked up only for a job that is needed, since there may be none."""
    return lambda wildcards: selected(selection)


def downloads_for(selection):
    return lambda wildcards: downloads_of(selected(selection))


def inventory_of(selection):
    return for_studies.inventory_of(selection, config)


def dataset_name(selection):
    """For messages, such as "example recordings"."""
    return lambda wildcards: for_studies.words_for(selection, config)


def inventory_recordings(wildcards):
    selections = {name: selection for selection, name in for_studies.INVENTORIES.items()}
    return selected(selections[wildcards.inventory])


def inventory_label(wildcards):
    if wildcards.inventory == for_studies.INVENTORIES["substitute"]:
        return substitute_cohort().config["classification"]["label"]
    return None

# Which figures and claims there are, and which each page shows. The sections' YAML files say so.

from steadyspec.sections.plans import plans


def figure_or_table(wildcards):
    section = SECTIONS[wildcards.section]
    known = section.figures | section.claims
    if wildcards.name not in known:
        raise WorkflowError(f"{section.key} has no {wildcards.name}. It has {', '.join(known)}.")
    return known[wildcards.name]


def declared_plans(wildcards):
    return plans(figure_or_table(wildcards), config)


def declared_tables(wildcards):
    return [path for plan in declared_plans(wildcards) for path in plan.inputs]


def declared_code(script):
    return lambda wildcards: fingerprint(
        script, *(plan.function.rpartition(".")[0] for plan in declared_plans(wildcards))
    )


def sections_on_page(scope):
    """A page's scope is its folder: "" for all papers, "simulations/", or a section's own."""
    if scope == "simulations/":
        keys = config["papers"] or SECTIONS
        return [section.given([]) for key, section in SECTIONS.items() if key in keys]
    keys = [Path(scope).name] if scope else config["papers"]
    selections = ["studied", "whole_head", "substitute", "user"]
    if config["classification"]["label"]:
        selections.append("labelled")
    with_repeats = for_studies.dataset_of("whole_head", config) != config["studies"]["dataset"]
    return [
        section.given(selections, with_repeats) for key, section in SECTIONS.items() if key in keys
    ]


def figures_on_page(scope):
    return [figure for section in sections_on_page(scope) for figure in section.figures.values()]


def claims_on_page(scope):
    return [table for section in sections_on_page(scope) for table in section.claims.values()]


def claims_tables(wildcards):
    return [f"{table.stem}.tsv" for table in claims_on_page(wildcards.scope)]


def figures_and_notes(wildcards):
    figures = figures_on_page(wildcards.scope)
    return [
        *(f"{figure.stem}.{suffix}" for figure in figures for suffix in ("png", "pdf")),
        *(item.note for item in (*figures, *claims_on_page(wildcards.scope))),
    ]


def tables_of_unused_recordings(wildcards):
    """The tables that say which recordings could not be used, and why."""
    used = {figure.selection for figure in figures_on_page(wildcards.scope)}
    tables = sorted(set(map(inventory_of, used & {"studied", "whole_head"})))
    if "substitute" in used:
        tables += [f"results/{key}/passed_over.tsv" for key in ON_SUBSTITUTE]
    return tables


def page_contents(wildcards):
    return [
        {
            "key": section.key,
            "title": section.title,
            "citation": section.citation,
            "about": section.about,
            "finding": section.finding,
            "key_figure": section.key_figure,
            "figures": {name: figure.title for name, figure in section.figures.items()},
            "claims": {name: table.title for name, table in section.claims.items()},
        }
        for section in sections_on_page(wildcards.scope)
    ]

# The rooms' studies, figures, claims and pages.


@cache
def selected(selection):
    with explained():
        own = as_seen_by(STAND_INS[0]) if selection == "stand_in" else COHORT
        return for_studies.select(selection, own)


def inventory_label(wildcards):
    is_labelled = wildcards.selection == "stand_in"
    return cohort_in(STAND_INS[0]).config["classification"]["label"] if is_labelled else None


def study_plan(study):
    return plan(study, study.recordings.get("recordings", ""), config)


def study_inputs(study):
    return lambda wildcards: [
        *study_plan(study).inputs,
        *(path for name in study.recordings.values() for path in downloads_of(selected(name))),
    ]


def study_parameters(study):
    return {
        "plan": lambda wildcards: [study_plan(study)],
        "recordings": lambda wildcards: {
            argument: selected(name) for argument, name in study.recordings.items()
        },
        "takes_workers": study.threads > 1,
        "code": code("rooms/study.py", study.module),
    }


def exhibit(wildcards):
    room = ROOMS[wildcards.room]
    known = room.figures | room.claims
    if wildcards.name not in known:
        raise WorkflowError(f"{room.key} has no {wildcards.name}. It has {', '.join(known)}.")
    return known[wildcards.name]


def exhibit_plans(wildcards):
    return plans(exhibit(wildcards), config)


def exhibit_inputs(wildcards):
    return [path for one in exhibit_plans(wildcards) for path in one.inputs]


def exhibit_code(script):
    return lambda wildcards: fingerprint(
        script, *(one.function.rpartition(".")[0] for one in exhibit_plans(wildcards))
    )


def available_data():
    optional = {
        "repeats": for_studies.dataset_of("whole_head", config) != config["studies"]["dataset"],
        "label": config["classification"]["label"],
    }
    return ["studied", "whole_head", "stand_in", "own", *filter(optional.get, optional)]


def rooms_in(scope):
    """Those on a page. Its scope is its folder: "", "simulations/" or a room's own."""
    if scope == "simulations/":
        keys, data = config["papers"] or ROOMS, []
    else:
        keys, data = [Path(scope).name] if scope else config["papers"], available_data()
    return [room.given(data) for key, room in ROOMS.items() if key in keys]


def claims_in(wildcards):
    return [f"{one.stem}.tsv" for room in rooms_in(wildcards.scope) for one in room.claims.values()]


def exhibits_in(wildcards):
    rooms = rooms_in(wildcards.scope)
    return [
        *(f"{one.stem}.png" for room in rooms for one in room.figures.values()),
        *(f"{one.stem}.pdf" for room in rooms for one in room.figures.values()),
        *(one.note for room in rooms for one in (room.figures | room.claims).values()),
    ]


def recordings_in(wildcards):
    """The tables that say which recordings could not serve."""
    used = {one.data for room in rooms_in(wildcards.scope) for one in room.figures.values()}
    inventories = (
        for_studies.inventory_of(one, config) for one in used & {"studied", "whole_head"}
    )
    return [
        *sorted(set(inventories)),
        *[f"results/{STAND_INS[0]}/passed_over.tsv"] * ("stand_in" in used),
    ]


def page_contents(wildcards):
    return [
        {
            **{name: getattr(room, name) for name in ("key", "title", "citation", "about")},
            "finding": room.finding,
            "key_figure": room.key_figure,
            "figures": {one.name: one.title for one in room.figures.values()},
            "claims": {one.name: one.title for one in room.claims.values()},
        }
        for room in rooms_in(wildcards.scope)
    ]


def room_targets(key):
    extras = [path for path, data in ROOMS[key].extras.items() if data in available_data()]
    return [f"results/{key}/index.html", *extras]


def describe_rule(name, summary):
    """A rule made in a loop has no docstring of its own. A module's user may have left it out."""
    if hasattr(rules, name):
        getattr(rules, name).rule.docstring = summary

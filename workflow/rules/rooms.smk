wildcard_constraints:
    room="|".join(ROOMS),
    scope="|".join(["", "simulations/", *(f"{key}/" for key in ROOMS)]),


rule inventory:
    """What the studies' recordings hold, by their headers."""
    input:
        lambda wildcards: downloads_of(selected(wildcards.selection)),
    output:
        "results/inventory/{selection}.tsv",
    log:
        "logs/inventory/{selection}.log",
    wildcard_constraints:
        selection="studied|whole_head|stand_in",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        recordings=lambda wildcards: selected(wildcards.selection),
        label=inventory_label,
        code=code("rooms/inventory.py"),
    script:
        "../scripts/rooms/inventory.py"


rule passed_over:
    """The recordings that a paper's analyses of the cohort had to do without."""
    input:
        features=member_files("features"),
        classification=member_files("epochs", "npz"),
        quality=member_files("cleaned_features"),
        inventory=for_studies.inventory_of("stand_in", config),
    output:
        "results/{room}/passed_over.tsv",
    log:
        "logs/{room}/passed_over.log",
    wildcard_constraints:
        room="|".join(STAND_INS),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        members=members,
        code=code("rooms/passed_over.py"),
    script:
        "../scripts/rooms/passed_over.py"


for study in studies():

    rule:
        name:
            study.name
        input:
            study_inputs(study),
        output:
            **study.outputs,
        log:
            f"logs/{study.room}/{study.name}.log",
        priority: 1
        conda:
            ENVIRONMENT
        threads: threads_if_spare(study.threads)
        resources:
            **STUDY_JOB,
        params:
            **study_parameters(study),
        script:
            "../scripts/rooms/study.py"

    describe_rule(study.name, study.summary)


rule figure:
    """Draw one figure of a room from its saved tables, or say why it is left out."""
    input:
        exhibit_inputs,
    output:
        png=report(
            "results/{room}/{name}.png",
            caption="../report/figure.rst",
            category=lambda wildcards: ROOMS[wildcards.room].title,
            labels=lambda wildcards: {"figure": exhibit(wildcards).title},
        ),
        pdf="results/{room}/{name}.pdf",
        note="results/{room}/notes/{name}.json",
    log:
        "logs/{room}/{name}.log",
    wildcard_constraints:
        name=r"(?!claims_)[^/]+",
    group:
        "figures"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **TABLES_JOB,
    params:
        plans=exhibit_plans,
        caption=lambda wildcards: " Or else: ".join(
            one.caption_for() for one in exhibit_plans(wildcards)
        ),
        code=exhibit_code("rooms/figure.py"),
    script:
        "../scripts/rooms/figure.py"


rule judge_claims:
    """Set one group of a paper's claims beside what the studies measured."""
    input:
        exhibit_inputs,
    output:
        table="results/{room}/{name}.tsv",
        note="results/{room}/notes/{name}.json",
    log:
        "logs/{room}/{name}.log",
    wildcard_constraints:
        name=r"claims_\w+",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        plans=exhibit_plans,
        code=exhibit_code("rooms/judge_claims.py"),
    script:
        "../scripts/rooms/judge_claims.py"


rule gather_claims:
    """Join the claims of one page's papers in one table."""
    input:
        claims_in,
    output:
        report("results/{scope}claims.tsv", caption="../report/claims.rst", category="Claims"),
    log:
        "logs/{scope}claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        code=code("rooms/gather_claims.py"),
    script:
        "../scripts/rooms/gather_claims.py"


rule papers_page:
    """Show the claims with every figure on one offline page."""
    input:
        claims="results/{scope}claims.tsv",
        exhibits=exhibits_in,
        recordings=recordings_in,
    output:
        page="results/{scope}index.html",
    log:
        "logs/{scope}index.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        rooms=page_contents,
        code=code("rooms/page.py"),
    script:
        "../scripts/rooms/page.py"


rule simulations:
    """Every figure and claim that needs no download."""
    input:
        "results/simulations/index.html",


for key in ROOMS:

    rule:
        """One room's figures and claims."""
        name:
            key
        input:
            room_targets(key),

wildcard_constraints:
    room="|".join(ROOMS),
    scope="|".join(["", "simulations/", *(f"{key}/" for key in ROOMS)]),


for study in studies():

    rule:
        name:
            study.name
        input:
            study_downloads(study),
        output:
            **study.outputs,
        log:
            f"logs/{study.room}/{study.name}.log",
        conda:
            ENVIRONMENT
        threads: study.threads
        resources:
            **STUDY_JOB,
        params:
            function=study.function,
            arguments=study_arguments(study),
            takes_workers=study.threads > 1,
            code=code("rooms/study.py", study.module),
        script:
            "../scripts/rooms/study.py"

    workflow.get_rule(study.name).docstring = study.summary


rule figure:
    """Draw one figure of a room from its saved tables."""
    input:
        tables=lambda wildcards: exhibit(wildcards).inputs,
    output:
        png=report(
            "results/{room}/{name}.png",
            caption="../report/figure.rst",
            category=lambda wildcards: ROOMS[wildcards.room].title,
            labels=lambda wildcards: {"figure": exhibit(wildcards).title},
        ),
        pdf="results/{room}/{name}.pdf",
    log:
        "logs/{room}/{name}.log",
    group:
        "figures"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **TABLES_JOB,
    params:
        function=lambda wildcards: exhibit(wildcards).function,
        arguments=lambda wildcards: exhibit(wildcards).arguments(config),
        caption=lambda wildcards: exhibit(wildcards).caption_for(config),
        code=lambda wildcards: fingerprint("rooms/figure.py", exhibit(wildcards).module),
    script:
        "../scripts/rooms/figure.py"


rule judge_claims:
    """Set one group of a paper's claims beside what the studies measured."""
    input:
        tables=lambda wildcards: exhibit(wildcards).inputs,
    output:
        table="results/{room}/{name}.tsv",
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
        function=lambda wildcards: exhibit(wildcards).function,
        code=lambda wildcards: fingerprint("rooms/judge_claims.py", exhibit(wildcards).module),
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
        figures=figures_in,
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

wildcard_constraints:
    section="|".join(SECTIONS),
    scope="|".join(["", "simulations/", *(f"{key}/" for key in SECTIONS)]),


rule figure:
    """Draw one figure from its saved tables, or say why it is left out."""
    input:
        declared_tables,
    output:
        png=report(
            "results/{section}/{name}.png",
            caption="../report/figure.rst",
            category=lambda wildcards: SECTIONS[wildcards.section].title,
            labels=lambda wildcards: {"figure": figure_or_table(wildcards).title},
        ),
        pdf="results/{section}/{name}.pdf",
        note="results/{section}/notes/{name}.json",
    log:
        "logs/{section}/{name}.log",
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
        plans=declared_plans,
        caption=lambda wildcards: " Or else: ".join(
            plan.caption_for() for plan in declared_plans(wildcards)
        ),
        code=declared_code("figures/figure.py"),
    script:
        "../scripts/figures/figure.py"


rule judge_claims:
    """Set one group of a paper's claims beside what the studies measured."""
    input:
        declared_tables,
    output:
        table="results/{section}/{name}.tsv",
        note="results/{section}/notes/{name}.json",
    log:
        "logs/{section}/{name}.log",
    wildcard_constraints:
        name=r"claims_\w+",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        plans=declared_plans,
        code=declared_code("figures/judge_claims.py"),
    script:
        "../scripts/figures/judge_claims.py"


rule gather_claims:
    """Join the claims of one page's papers in one table."""
    input:
        claims_tables,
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
        code=code("figures/gather_claims.py"),
    script:
        "../scripts/figures/gather_claims.py"


rule papers_page:
    """Show the claims with every figure on one offline page."""
    input:
        claims="results/{scope}claims.tsv",
        figures=figures_and_notes,
        recordings=tables_of_unused_recordings,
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
        sections=page_contents,
        code=code("figures/page.py"),
    script:
        "../scripts/figures/page.py"


rule simulations:
    """Every figure and claim that needs no download."""
    input:
        "results/simulations/index.html",

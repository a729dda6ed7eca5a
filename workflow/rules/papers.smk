wildcard_constraints:
    paper="|".join(CATALOGUE),
    scope="|".join(["", "simulations/", *(f"{key}/" for key in CATALOGUE)]),


rule figure:
    """Draw one figure of workflow/papers from its saved tables."""
    input:
        tables=lambda wildcards: exhibit(wildcards).inputs,
    output:
        png=report(
            "results/{paper}/{name}.png",
            caption="../report/figure.rst",
            category=lambda wildcards: CATALOGUE[wildcards.paper].title,
            labels=figure_labels,
        ),
        pdf="results/{paper}/{name}.pdf",
    log:
        "logs/{paper}/{name}.log",
    group:
        "figures"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **TABLES_JOB,
    params:
        function=lambda wildcards: exhibit(wildcards).function,
        options=lambda wildcards: exhibit(wildcards).options,
        caption=lambda wildcards: caption(exhibit(wildcards)),
        code=lambda wildcards: module_code(exhibit(wildcards).module, "io.tables"),
    script:
        "../scripts/report/figure.py"


rule judge_claims:
    """Set one group of a paper's claims beside what the studies measured."""
    input:
        tables=lambda wildcards: exhibit(wildcards).inputs,
    output:
        table="results/{paper}/{name}.tsv",
    log:
        "logs/{paper}/{name}.log",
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
        code=lambda wildcards: module_code(exhibit(wildcards).module, "io.tables"),
    script:
        "../scripts/report/judge_claims.py"


rule papers_page:
    """Gather the claims in one table, and show them with every figure on one offline page."""
    input:
        claims=claims_in,
        figures=figures_in,
    output:
        page="results/{scope}index.html",
        claims=report(
            "results/{scope}claims.tsv", caption="../report/claims.rst", category="Claims"
        ),
    log:
        "logs/{scope}index.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        papers=page_contents,
        code=script_code("report/papers_page.py"),
    script:
        "../scripts/report/papers_page.py"


rule simulations:
    """Every figure and claim that needs no download."""
    input:
        "results/simulations/index.html",


for key in CATALOGUE:

    rule:
        """One paper's figures and claims."""
        name:
            key
        input:
            f"results/{key}/index.html",
            trained_network() if key == "deep" else [],

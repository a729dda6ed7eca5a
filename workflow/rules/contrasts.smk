wildcard_constraints:
    contrast=r"[\w-]+",


rule contrast:
    """Compare conditions, groups, states, recordings or spans of time, or test a term."""
    input:
        contrast_inputs,
    output:
        sidecar="results/contrasts/{contrast}.json",
        table="results/contrasts/{contrast}.tsv",
        regions="results/contrasts/{contrast}.regions.tsv",
        channels="results/contrasts/{contrast}.channels.tsv",
        checks="results/contrasts/{contrast}.checks.tsv",
        measured="results/contrasts/{contrast}.values.tsv",
    log:
        "logs/contrasts/{contrast}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **CONTRAST_JOB,
    params:
        arguments=lambda wildcards: {"contrast": CONTRASTS[wildcards.contrast]},
        code=code("contrasts/contrast.py"),
    script:
        "../scripts/contrasts/contrast.py"


rule contrast_figure:
    """Draw one contrast for a paper, over two columns and over one."""
    input:
        sidecar="results/contrasts/{contrast}.json",
        table="results/contrasts/{contrast}.tsv",
    output:
        png="results/contrasts/{contrast}.png",
        pdf="results/contrasts/{contrast}.pdf",
        svg="results/contrasts/{contrast}.svg",
        narrow_pdf="results/contrasts/{contrast}.one_column.pdf",
        narrow_svg="results/contrasts/{contrast}.one_column.svg",
    log:
        "logs/contrasts/{contrast}_figure.log",
    group:
        "figures"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **TABLES_JOB,
    params:
        code=code("contrasts/figure.py"),
    script:
        "../scripts/contrasts/figure.py"


rule contrasts_page:
    """Show every contrast on one offline page."""
    input:
        sidecars=expand(rules.contrast.output.sidecar, contrast=CONTRASTS),
        figures=expand(rules.contrast_figure.output.png, contrast=CONTRASTS),
    output:
        page="results/contrasts/index.html",
    log:
        "logs/contrasts/page.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        code=code("contrasts/page.py"),
    script:
        "../scripts/contrasts/page.py"

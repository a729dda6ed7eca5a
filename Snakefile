# Lets plain `snakemake` work in a checkout. A default rule counts only in the top file.


include: "workflow/Snakefile"


rule default:
    default_target: True
    input:
        rules.all.input,

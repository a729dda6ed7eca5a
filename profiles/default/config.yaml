cores: all
# The default starts a solver for each choice of jobs.
scheduler: greedy
keep-going: true
rerun-incomplete: true
# The workflow takes a lock of its own, which a killed run does not leave behind.
nolock: true
# Each result's own record covers its parameters, inputs and code: see rules/common/reruns.smk.
rerun-triggers: [mtime, software-env]

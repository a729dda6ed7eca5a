cores: all
# The default starts a solver for each choice of jobs.
scheduler: greedy
keep-going: true
rerun-incomplete: true
# The workflow takes a lock of its own, which a killed run does not leave behind.
nolock: true
# Without "code", which fires for an edited comment. Each rule has a fingerprint in its place.
rerun-triggers: [mtime, params, input, software-env]

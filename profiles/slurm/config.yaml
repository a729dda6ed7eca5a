# ./run --workflow-profile slurm. Name your account and partition as docs/cluster.md shows.
executor: slurm
jobs: 100
cores: 8
local-cores: 1
retries: 2
latency-wait: 60
keep-going: true
rerun-incomplete: true
nolock: true
group-components: [figures=8]
rerun-triggers: [mtime, software-env]

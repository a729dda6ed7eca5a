# ./run --workflow-profile generic, for PBS, SGE and LSF. See docs/cluster.md.
executor: cluster-generic
cluster-generic-submit-cmd: python -m steadyspec.commands.schedulers submit
cluster-generic-status-cmd: python -m steadyspec.commands.schedulers status
cluster-generic-cancel-cmd: steadyspec-cancel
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

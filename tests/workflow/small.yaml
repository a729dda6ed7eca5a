# Every study at the smallest size that still exercises it.
studies:
  contamination: {draws: 2}
  coverage: {replicates: 6}
  coverage_sweep: {replicates: 2, bursts_per_segment: [0.7], segments: [6]}
  screened: {replicates: 2, coherence_replicates: 2}
  tests: {roc_replicates: 20, size_replicates: 20}
  depth_test: {replicates: 10}
  dose: {replicates: 2}
  boxplots: {replicates: 2}
  classical: {replicates: 2}
  classification: {epochs: 6, shuffles: 1, passes: 1, network_shuffles: 1}
  qeeg: {epoch_seconds: [5, 10]}

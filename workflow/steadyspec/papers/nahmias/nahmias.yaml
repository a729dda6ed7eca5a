title: Nahmias' dissertation
citation: >-
  Nahmias' doctoral dissertation on quantitative EEG. Its clinical corpus and its walking recordings
  are not available to us. The five example recordings stand in, and the two halves of each stand for
  two visits, so these figures show the methods at work and prove nothing about patients.

every_exhibit: {needs: example}

stand_in:
  classification: {label: session}

studies:
  motion_score:
    summary: The multimodal score, on simulated walking. It needs PyTorch.
    function: multimodal.motion_score
    recordings: {recordings: example.halves}
    settings:
      - seed
      - classification.epoch_seconds
      - classification.epochs
      - classification.folds
      - classification.passes
    prefix: motion_
    tables: [scores, means, bands]

claims:
  claims_consistency:
    function: claims.consistency
    tables: [summary, variation, graphs]
  claims_learning:
    function: claims.learning
    tables: [labelled_svm_summary, planted_svm_summary, planted_svm_bands]
  claims_quality:
    function: claims.quality
    tables: [ranking]

figures:
  table_2.2:
    like: qeeg/summary
    caption: "{like} From the halves of the example recordings."
  figure_2.2:
    like: qeeg/variation
    caption: "{like} From the halves of the example recordings."
  figure_2.3:
    like: qeeg/stationarity
    caption: "{like} From the halves of the example recordings."
  figure_2.4:
    like: qeeg/visits
    caption: "{like} From the halves of the example recordings."
  figure_2.5:
    like: qeeg/consistency_maps
    caption: "{like} From the halves of the example recordings."
  figure_2.6:
    like: qeeg/correlation_maps
    caption: "{like} From the halves of the example recordings."
  figure_2_repeatability:
    like: qeeg/repeatability
    caption: "{like} From the halves of the example recordings."
  figure_3.3:
    like: classification/accuracy
    tables: [labelled_svm_summary, labelled_svm_folds, planted_svm_summary, planted_svm_folds]
    caption: >-
      With Table 3.2. {like} The example recordings' first halves against their second, and epochs
      whose theta we doubled in amplitude against the rest. With five people, a permutation p says
      little.
  figure_4.2:
    like: classification/band_importance
    tables: [labelled_svm_bands, planted_svm_bands]
    caption: >-
      {like} The example recordings' first halves against their second, and epochs whose theta we
      doubled in amplitude against the rest.
  table_5.1:
    like: quality/errors
    caption: "{like} Simulated EOG on the example recordings."
  figure_5.2:
    like: quality/thresholds
    caption: "{like} Simulated EOG on the example recordings."
  figure_5.3:
    like: quality/densities
    caption: "{like} Simulated EOG on the example recordings."
  figure_5.4:
    like: quality/distributions
    caption: "{like} Simulated EOG on the example recordings."
  table_5.6:
    like: quality/cleaners
    caption: "{like} Simulated EOG on the example recordings."
  table_A.2:
    like: qeeg/graph_measures
    caption: "{like} From the halves of the example recordings."
  figure_A.2:
    like: qeeg/alpha_network
    caption: "{like} From the halves of the example recordings."
  figure_A.3:
    like: qeeg/fiedler_vectors
    caption: "{like} From the halves of the example recordings."

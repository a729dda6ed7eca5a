title: Nahmias' dissertation
citation: >-
  Nahmias' doctoral dissertation on quantitative EEG. Its clinical corpus and its walking recordings
  are not available to us, so other recordings take their place. These figures show the methods at
  work, and prove nothing about patients.
about: Quantitative features can be tested for consistency, feed classifiers, and score a signal's quality.
finding:
  text: >-
    Absolute alpha is stationary in {0:.0%} of recordings when it is summed as published, and in {1:.0%}
    as an integral.
  claims: ["The same for absolute alpha, summed", The same for absolute alpha as an integral]
key_figure: table_2.2

runs_cohort_analyses: true
defaults: {selection: substitute}

claims:
  claims_consistency:
    function: claims.consistency
    tables: [summary, stationarity, variation]
    words: [visits]
  claims_visits:
    function: claims.between_visits
    tables: [summary, within]
    needs: &visits {people: 3, sessions: 2}
    words: [visits]
  claims_networks:
    function: claims.networks
    tables: [graphs]
    needs: &pairs {channels: 2}
    words: [data]
  claims_learning:
    function: claims.learning
    tables: [labelled_svm_summary]
    needs: &classes {people: 3, label: true}
    words: [data]
  claims_control:
    function: claims.control
    tables: [planted_svm_summary, planted_svm_bands]
    needs: {people: 3}
    words: [data]
  claims_quality:
    function: claims.quality
    tables: [ranking]
    words: [noise]

figures:
  table_2.2:
    like: qeeg/summary
    caption: "{like} From the {visits}."
  figure_2.2:
    like: qeeg/variation
    caption: "{like} From the {visits}."
  figure_2.3:
    like: qeeg/stationarity
    caption: "{like} From the {visits}."
  figure_2.4:
    like: qeeg/visits
    needs: *visits
    caption: "{like} From the {visits}."
  figure_2.5:
    like: qeeg/consistency_maps
    needs: &maps {people: 3, sessions: 2, positions: 4}
    caption: "{like} From the {visits}."
  figure_2.6:
    like: qeeg/correlation_maps
    needs: *maps
    caption: "{like} From the {visits}."
  figure_2_repeatability:
    like: qeeg/repeatability
    needs: *visits
    caption: "{like} From the {visits}."
  table_3.2:
    function: steadyspec.cohort.classification.figures.accuracy_table
    rule: classify
    tables: [labelled_svm_summary, planted_svm_summary]
    needs: *classes
    caption: >-
      Held-out accuracy, as the mean and standard deviation over folds. The classes are a label of the
      {data} and, as a control, epochs whose theta we doubled in amplitude against the rest.
  figure_3.3:
    like: classification/accuracy
    tables: [labelled_svm_summary, labelled_svm_folds, planted_svm_summary, planted_svm_folds]
    needs: *classes
    caption: &tasks "{like} For a label of the {data}, and for theta planted in them."
  figure_4.2:
    like: classification/band_importance
    tables: [labelled_svm_bands, planted_svm_bands]
    needs: *classes
    caption: *tasks
  table_5.1:
    like: quality/errors
    caption: "{like} With {noise}."
  table_5.2:
    function: figures.thresholds_table
    rule: quality_scores
    tables: [thresholds]
    caption: >-
      The training epochs' mean score and its standard deviation, as features with larger errors are
      added. δ is the distance from 0.75, 0.5 and 0.25. With {noise}.
  figure_5.2:
    like: quality/thresholds
    caption: "{like} With {noise}."
  figure_5.3:
    like: quality/densities
    caption: "{like} With {noise}."
  figure_5.4:
    like: quality/distributions
    caption: "{like} With {noise}."
  table_5.4:
    function: figures.held_out_table
    rule: quality_scores
    tables: [ranking]
    caption: The held-out epochs' mean score, and its standard deviation. With {noise}.
  table_5.6:
    like: quality/cleaners
    caption: "{like} With {noise}."
  table_A.2:
    like: qeeg/graph_measures
    needs: *pairs
    caption: "{like} From the {visits}."
  figure_A.2:
    like: qeeg/alpha_network
    needs: &placed {positions: 2}
    caption: "{like} From the {visits}."
  figure_A.3:
    like: qeeg/fiedler_vectors
    needs: *placed
    caption: "{like} From the {visits}."

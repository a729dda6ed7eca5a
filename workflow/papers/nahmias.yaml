title: Nahmias' dissertation
citation: >-
  Nahmias' doctoral dissertation on quantitative EEG. Its clinical corpus and its walking recordings
  are not available to us. The five example recordings stand in, and the two halves of each stand for
  two visits, so these figures show the methods at work and prove nothing about patients.

claims:
  claims_consistency:
    function: papers.nahmias.claims.consistency
    tables: [nahmias/summary, nahmias/variation, nahmias/graphs]
    needs: example
  claims_learning:
    function: papers.nahmias.claims.learning
    tables: [nahmias/labelled_svm_summary, nahmias/planted_svm_summary, nahmias/planted_svm_bands]
    needs: example
  claims_quality:
    function: papers.nahmias.claims.quality
    tables: [nahmias/ranking]
    needs: example

figures:
  table_2.2:
    function: cohort.qeeg.consistency_figures.summary
    tables: [nahmias/summary]
    needs: example
    caption: >-
      Medians over channels and epoch lengths. The first three columns are the share of
      Kruskal-Wallis tests that find no difference: between epoch lengths, between a person's
      visits, and between strangers at the best channel. The last is Spearman's correlation between
      visits. Summed powers lack the frequency step, as in the dissertation, and so grow with the
      epoch. From the halves of the example recordings.
  figure_2.2:
    function: cohort.qeeg.consistency_figures.variation
    tables: [nahmias/variation]
    needs: example
    caption: >-
      How much log band power varies from epoch to epoch, over its mean; the lines are medians
      across channels. The ratio depends on the unit (here µV²), and is unstable where the log is
      near zero. From the halves of the example recordings.
  figure_2.3:
    function: cohort.qeeg.consistency_figures.stationarity
    tables: [nahmias/stationarity]
    options: {features: [nonlinear_energy, absolute_alpha, summed_alpha, spectral_entropy]}
    needs: example
    caption: >-
      Whether a feature depends on the epoch length, by Kruskal-Wallis tests on eight epochs of each
      length. Boxes are across channels. From the halves of the example recordings.
  figure_2.4:
    function: cohort.qeeg.consistency_figures.visits
    tables: [nahmias/within, nahmias/between]
    options: {features: [skewness, absolute_alpha]}
    needs: example
    caption: >-
      Boxes: a person's two visits, across channels. Dots: the second visit swapped for a
      stranger's. A feature marks people where the boxes lie above the dots. From the halves of the
      example recordings.
  figure_2.5:
    function: cohort.qeeg.consistency_figures.maps
    tables: [nahmias/within, nahmias/places]
    options: {column: consistent, features: [relative_alpha, absolute_alpha, absolute_theta, variance, skewness]}
    needs: example
    caption: >-
      The share of people whose feature is consistent between visits; medians over epoch lengths.
      From the halves of the example recordings.
  figure_2.6:
    function: cohort.qeeg.consistency_figures.maps
    tables: [nahmias/within, nahmias/places]
    options: {column: correlation, features: [relative_alpha, absolute_alpha, absolute_theta, variance, skewness]}
    needs: example
    caption: >-
      The correlation between visits; medians over epoch lengths. From the halves of the example
      recordings.
  figure_2_repeatability:
    function: cohort.qeeg.consistency_figures.repeatability
    tables: [nahmias/repeatability]
    needs: example
    caption: >-
      Our own question: are robust band powers more repeatable? This is how far one epoch's power
      lies from that of one at the other visit, averaged from delta to gamma; bars are 95% intervals
      over people. The mean uses the same segments and tapers as the robust estimators. From the
      halves of the example recordings.
  figure_3.3:
    function: cohort.classification.figures.accuracy
    tables: [nahmias/labelled_svm_summary, nahmias/labelled_svm_folds, nahmias/planted_svm_summary, nahmias/planted_svm_folds]
    needs: example
    caption: >-
      With Table 3.2. Each dot is one fold's accuracy on people whom the model has not seen. Below
      are the overall accuracy with its 95% interval over people, the dissertation's Kruskal-Wallis
      test, which is too eager because folds are not independent, and the permutation test. The
      example recordings' first halves against their second, and epochs whose theta we doubled in
      amplitude against the rest. With five people, a permutation p says little.
  figure_4.2:
    function: cohort.classification.figures.bands
    tables: [nahmias/labelled_svm_bands, nahmias/planted_svm_bands]
    needs: example
    caption: >-
      Dashed lines are the accuracy on intact epochs. Bars are what is left when one band is
      replaced, with the 95% interval of the drop across folds. A star marks a drop at a false
      discovery rate of 0.05. The example recordings' first halves against their second, and epochs
      whose theta we doubled in amplitude against the rest.
  table_5.1:
    function: cohort.quality.figures.errors
    tables: [nahmias/errors]
    needs: example
    caption: >-
      How often each feature's densities mistake a signal. Ideally they never do for clean EEG or
      noise, and call half the recorded EEG noise. Stars mark the features in the score. Simulated
      EOG on the example recordings.
  figure_5.2:
    function: cohort.quality.figures.thresholds
    tables: [nahmias/thresholds]
    needs: example
    caption: >-
      The mean scores of the training epochs as worse features are let in. Simulated EOG on the
      example recordings.
  figure_5.3:
    function: cohort.quality.figures.densities
    tables: [nahmias/densities]
    needs: example
    caption: >-
      Kernel densities of the best features in the score, each with its total error. Simulated EOG
      on the example recordings.
  figure_5.4:
    function: cohort.quality.figures.distributions
    tables: [nahmias/held_out, nahmias/ranking]
    needs: example
    caption: >-
      Scores of held-out epochs, with their mean and standard deviation. Simulated EOG on the
      example recordings.
  table_5.6:
    function: cohort.quality.figures.ranking
    tables: [nahmias/ranking]
    needs: example
    caption: >-
      Mean held-out scores with 95% intervals across folds. The score favours the cleaner that it
      was fitted on, and cannot tell whether brain activity was removed too. Simulated EOG on the
      example recordings.
  table_A.2:
    function: cohort.qeeg.network_figures.tests
    tables: [nahmias/graph_tests]
    needs: example
    caption: >-
      Each graph measure's mean and standard deviation over people. A star marks a difference
      between the groups at a false discovery rate of 0.05, over all bands and measures. From the
      halves of the example recordings.
  figure_A.2:
    function: cohort.qeeg.network_figures.average
    tables: [nahmias/edges, nahmias/places]
    options: {band: alpha}
    needs: example
    caption: >-
      The average alpha graph of each group, with the edges whose mean weight reaches 0.3. From the
      halves of the example recordings.
  figure_A.3:
    function: cohort.qeeg.network_figures.fiedler
    tables: [nahmias/fiedler, nahmias/places]
    needs: example
    caption: >-
      How each average graph splits in two. Channels of one colour belong together; black ones have
      no edge. From the halves of the example recordings.

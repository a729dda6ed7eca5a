title: Features and networks
citation: >-
  The methods of Nahmias' dissertation, chapter 2 and appendix A, on your recordings. A person's first
  two recordings, in the order of their sessions, are their two visits. The tables lie beside this page.

claims: {}

figures:
  summary:
    function: cohort.qeeg.consistency_figures.summary
    tables: [qeeg/summary]
    needs: own
    caption: >-
      Medians over channels and epoch lengths. The first three columns are the share of
      Kruskal-Wallis tests that find no difference: between epoch lengths, between a person's
      visits, and between strangers at the best channel. The last is Spearman's correlation between
      visits. Summed powers lack the frequency step, as in the dissertation, and so grow with the
      epoch.
  variation:
    function: cohort.qeeg.consistency_figures.variation
    tables: [qeeg/variation]
    needs: own
    caption: >-
      How much log band power varies from epoch to epoch, over its mean; the lines are medians
      across channels. The ratio depends on the unit (here µV²), and is unstable where the log is
      near zero.
  stationarity:
    function: cohort.qeeg.consistency_figures.stationarity
    tables: [qeeg/stationarity]
    options: {features: [nonlinear_energy, absolute_alpha, summed_alpha, spectral_entropy]}
    needs: own
    caption: >-
      Whether a feature depends on the epoch length, by Kruskal-Wallis tests on eight epochs of each
      length. Boxes are across channels.
  visits:
    function: cohort.qeeg.consistency_figures.visits
    tables: [qeeg/within, qeeg/between]
    options: {features: [skewness, absolute_alpha]}
    needs: own
    caption: >-
      Boxes: a person's two visits, across channels. Dots: the second visit swapped for a
      stranger's. A feature marks people where the boxes lie above the dots.
  consistency_maps:
    function: cohort.qeeg.consistency_figures.maps
    tables: [qeeg/within, qeeg/places]
    options: {column: consistent, features: [relative_alpha, absolute_alpha, absolute_theta, variance, skewness]}
    needs: own
    caption: >-
      The share of people whose feature is consistent between visits; medians over epoch lengths.
  correlation_maps:
    function: cohort.qeeg.consistency_figures.maps
    tables: [qeeg/within, qeeg/places]
    options: {column: correlation, features: [relative_alpha, absolute_alpha, absolute_theta, variance, skewness]}
    needs: own
    caption: >-
      The correlation between visits; medians over epoch lengths.
  repeatability:
    function: cohort.qeeg.consistency_figures.repeatability
    tables: [qeeg/repeatability]
    needs: own
    caption: >-
      Our own question: are robust band powers more repeatable? This is how far one epoch's power
      lies from that of one at the other visit, averaged from delta to gamma; bars are 95% intervals
      over people. The mean uses the same segments and tapers as the robust estimators.
  graph_measures:
    function: cohort.qeeg.network_figures.tests
    tables: [qeeg/graph_tests]
    needs: own
    caption: >-
      Each graph measure's mean and standard deviation over people. A star marks a difference
      between the groups at a false discovery rate of 0.05, over all bands and measures.
  alpha_network:
    function: cohort.qeeg.network_figures.average
    tables: [qeeg/edges, qeeg/places]
    options: {band: alpha}
    needs: own
    caption: >-
      The average alpha graph of each group, with the edges whose mean weight reaches 0.3.
  fiedler_vectors:
    function: cohort.qeeg.network_figures.fiedler
    tables: [qeeg/fiedler, qeeg/places]
    needs: own
    caption: >-
      How each average graph splits in two. Channels of one colour belong together; black ones have
      no edge.

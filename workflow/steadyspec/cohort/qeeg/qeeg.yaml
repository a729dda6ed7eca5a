title: Features and networks
citation: >-
  The methods of Nahmias' dissertation, chapter 2 and appendix A, on your recordings. A person's first
  two recordings, in the order of their sessions, are their two visits. The tables lie beside this page.

defaults: {selection: user, rule: feature_statistics}

figures:
  summary:
    function: consistency_figures.summary
    tables: [summary]
    caption: >-
      Medians over channels and epoch lengths. The first three columns are the share of
      Kruskal-Wallis tests that find no difference: between epoch lengths, between a person's
      visits, and between different people at the best channel. The last is Spearman's correlation
      between visits. As in the dissertation, summed powers are not multiplied by the frequency
      step, so they grow with the length of the epoch.
  variation:
    function: consistency_figures.variation
    tables: [variation]
    caption: >-
      The standard deviation of log band power across epochs, divided by its mean. The lines are
      medians across channels. The ratio depends on the unit (here µV²), and is unstable where the log is
      near zero.
  stationarity:
    function: consistency_figures.stationarity
    tables: [stationarity]
    options: {features: [nonlinear_energy, absolute_alpha, summed_alpha, spectral_entropy]}
    caption: >-
      Whether a feature depends on the epoch length, by Kruskal-Wallis tests on eight epochs of each
      length. Boxes are across channels.
  visits:
    function: consistency_figures.visits
    tables: [within, between]
    options: {features: [skewness, absolute_alpha]}
    caption: >-
      Boxes: a person's two visits, across channels. Dots: the same, with the second visit taken
      from another person. Where the boxes lie above the dots, the feature tells people apart.
  consistency_maps:
    function: consistency_figures.maps
    tables: [within, places]
    options: {column: consistent, features: [relative_alpha, absolute_alpha, absolute_theta, variance, skewness]}
    caption: >-
      The share of people whose feature is consistent between visits; medians over epoch lengths.
  correlation_maps:
    function: consistency_figures.maps
    tables: [within, places]
    options: {column: correlation, features: [relative_alpha, absolute_alpha, absolute_theta, variance, skewness]}
    caption: >-
      The correlation between visits; medians over epoch lengths.
  repeatability:
    function: consistency_figures.repeatability
    tables: [repeatability]
    caption: >-
      Our own question: are robust band powers more repeatable? This is how far one epoch's power
      lies from that of one at the other visit, averaged from delta to gamma; bars are 95% intervals
      over people. The mean uses the same segments and tapers as the robust estimators.
  graph_measures:
    function: network_figures.tests
    tables: [graph_tests]
    caption: >-
      Each graph measure's mean and standard deviation over people. A star marks a difference
      between the groups at a false discovery rate of 0.05, over all bands and measures.
  alpha_network:
    function: network_figures.average
    tables: [edges, places]
    options: {band: alpha}
    settings: [qeeg.threshold]
    caption: >-
      The average graph of each group in one band, with the edges whose mean weight reaches
      {threshold:g}.
  fiedler_vectors:
    function: network_figures.fiedler
    tables: [fiedler, places]
    caption: >-
      How each average graph splits in two. Channels of one colour belong together; black ones have
      no edge.

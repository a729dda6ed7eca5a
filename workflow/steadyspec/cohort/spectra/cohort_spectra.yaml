title: The cohort's spectra
citation: After Table I of Dumermuth and Molinari. The tables lie beside this page.

defaults: {selection: user, rule: spectra_statistics}

figures:
  overview:
    function: figures.overview
    tables:
      - average
      - correlation
      - loadings
      - scores
    caption: >-
      Each recording's median spectrum in dB, averaged over its channels, from 1 to 40 Hz as far as all
      reach. Correlations are for the first 200 recordings.

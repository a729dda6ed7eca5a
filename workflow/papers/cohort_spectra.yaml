title: The cohort's spectra
citation: After Table I of Dumermuth and Molinari. The tables lie beside this page.

claims: {}

figures:
  overview:
    function: cohort.spectra.figures.overview
    tables:
      - cohort_spectra/average
      - cohort_spectra/correlation
      - cohort_spectra/loadings
      - cohort_spectra/scores
    needs: own
    caption: >-
      Each recording's median spectrum in dB, averaged over its channels, from 1 to 40 Hz as far as all
      reach. Correlations are for the first 200 recordings.

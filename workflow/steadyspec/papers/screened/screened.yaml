title: The screened estimator
citation: This method is steadyspec's own. None of the papers describes it.
about: >-
  Our own estimator finds artifacts in time, and averages what lies between them. Here it is compared
  with the alternatives in the papers' simulation, and with an oracle that knows which segments are clean.
key_figure: comparison

figures:
  comparison:
    function: figures.comparison
    tables: [comparison]
    caption: >-
      Error and coverage from 2 to 98 Hz in Melman and Victor's simulation, at 200 Hz. Each panel
      varies one thing from 200 segments with 0.25 bursts per segment. The oracle averages the segments
      known to be wholly clean. Amplitude rejection has the threshold that suits each point best, which can be chosen only if the truth is known. MNE's median Welch has no interval. At least
      {screened[replicates]} simulations a point; bands are 95% Monte Carlo intervals.
  artifact_kinds:
    function: figures.kinds
    tables: [comparison]
    caption: >-
      The same with simulated blinks and muscle in place of white bursts. The oracle and amplitude
      rejection drop whole segments; the screened estimator keeps their clean parts, and the
      frequencies that an artifact spares.
  robust_coherence:
    function: figures.coherence
    tables: [coherence]
    caption: >-
      Two simulated channels, 120 segments, a lag of 4 ms, and 0.25 bursts per segment common to both.
      Median is the median over segments of each part of the spectral matrix; MCD is the minimum
      covariance determinant of the Fourier coefficients. Means of
      {screened[coherence_replicates]} simulations with 95% Monte Carlo intervals.

title: Melman and Victor (2016)
citation: >-
  Melman T, Victor JD. Robust power spectral estimation for EEG data. Journal of Neuroscience
  Methods, 2016. doi:10.1016/j.jneumeth.2016.04.015
about: The median of the segments' spectra is robust to artifacts, and order statistics give its interval.
finding:
  text: >-
    With bursts in a fifth of the segments the mean is off by {0:.1f} dB and the median by {1:.1f}; its
    95% interval then holds the truth {2:.0%} of the time, and {3:.0%} in a recording ten times as long.
  claims:
    - Bursts bias the mean
    - With bursts the median recovers
    - With bursts the median's interval
    - The same claim on a longer
key_figure: figure_5

claims:
  claims_simulated:
    function: claims.simulated
    tables:
      - coverage
      - coverage_sweep
      - nominal_coverage
      - scale_factors
  claims_recorded:
    function: claims.recorded
    tables: [recorded_shifts]
    selection: studied
    words: [data]

figures:
  figure_1:
    function: figures.theory.gaps
    tables: [gaps]
    caption: >-
      Building the interval from 20 sorted segment powers. Each bar is the binomial chance that the
      true quantile h falls in that gap, and the tallest bars are taken until they add up to 0.95.
      Exact values.
  figure_2:
    function: figures.theory.sample_size
    tables: [nominal_coverage, fewest_segments]
    caption: >-
      (A) Limits must be observed values, so coverage on clean data overshoots 0.95 by an amount
      that varies with the number of segments. (B) Quantiles far from the median need more segments
      before both limits exist. Exact values.
  figure_3:
    function: figures.simulated.segments
    tables: [simulated_segments]
    caption: >-
      One simulated segment, without and with its bursts. A burst lasts 0.5 s, and its density is
      3.3 times the signal's at 1/3 Hz. The inset shows half a second.
  figure_4:
    function: figures.recorded.segments
    tables: [recorded_segments]
    selection: studied
    caption: >-
      Real segments from {shown}. The paper
      sorts segments by eye; here an amplitude rule does. A segment is clean if no channel's
      peak-to-peak amplitude exceeds {amplitude_rule[clean_below]:g} times that channel's lower
      quartile, and contaminated if one reaches {amplitude_rule[contaminated_above]:g} times. Among
      the contaminated, muscle-like has the most fast activity, and blink-like is the largest near Fpz
      for its fast activity.
  figure_5:
    function: figures.simulated.spectra
    tables: [simulated_mean, simulated_median]
    options: {rates: [0, 0.25]}
    caption: >-
      Spectra of 20 simulated segments with 95% intervals (NW = 3, five tapers). Bursts flatten the
      mean, while the median follows the true slope. Below 2 Hz the tapers smooth the peak of 1/f
      away for both. Of 50 draws, this is the one whose bursts hit closest to the expected share.
  figure_6:
    function: figures.coverage.by_frequency
    tables: [coverage_by_frequency, coverage]
    options:
      rates: [0, 0.25]
      methods: [[mean, jackknife], [median, jackknife], [median, order_statistic]]
    caption: >-
      Coverage of 95% intervals in {coverage[replicates]} simulations of 20 segments. Upper rows show
      the truth (black), and a simulation that bursts hit as often as is usual. Lower rows show coverage at each frequency (thin),
      its mean (thick) and 0.95 (black). The paper reports about 0.95 at the lower right.
  figure_6_sweep:
    function: figures.coverage.sweep
    tables: [coverage_sweep]
    caption: >-
      Not in the paper: Figure 6 over a range of contamination and length, for the mean with the
      jackknife and the median with order statistics. Bursts only add power, so they lift the median
      by an amount that more data does not shrink, while the interval narrows around it. Each point
      averages 2 to 98 Hz over {coverage_sweep[replicates]} simulations; bands are 95% Monte Carlo
      intervals.
  figure_7:
    function: figures.recorded.spectra
    tables: [recorded_spectra]
    selection: studied
    options: {shares: [0, 0.25], lengths: [3, 1], detail: [Fpz, T8]}
    caption: >-
      Spectra of 20 real segments with 95% intervals, from {shown}.
      Light curves use clean segments alone; in dark curves five are swapped for contaminated ones,
      by the amplitude rule of Figure 4. Where a channel is shown in detail, its middle row sets the two estimators side by
      side on clean data. Of {contamination[draws]} draws, this one moves the mean by the middle amount.
  figure_7_whole_head:
    function: figures.recorded.whole_head
    tables: [whole_head_spectra]
    selection: whole_head
    caption: >-
      Figure 7A and B over the whole head, nose up, in the double-banana montage. From {shown}, the
      first in which the amplitude rule finds enough of both kinds. The 20 segments last 1 s, and bands
      are 95% intervals.
  figure_8:
    function: figures.theory.rank_mapping
    tables: [rank_mapping, scale_factors]
    caption: >-
      Where the scale factor comes from, for five tapers (d = 10). (A, B) The inverse CDF turns
      sorted uniform values into sorted powers; the middle one of nine, in colour, falls short of the
      true power. (C) Not in the paper: the expected median, which divides the estimate. Exact values.

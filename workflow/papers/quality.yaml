title: Signal quality
citation: >-
  The unimodal score of Nahmias' dissertation, chapter 5, on your recordings. The tables and the
  fitted scorer lie beside this page. This is a research tool, not a diagnostic one.

claims: {}

figures:
  recordings:
    function: cohort.quality.figures.recordings
    tables: [quality/scores]
    needs: own
    caption: >-
      The median and quartiles over epochs and channels, for up to 40 recordings, from the lowest
      score. Scores near 0.75 are like cleaned EEG, and those near 0.25 like the noise.
  errors:
    function: cohort.quality.figures.errors
    tables: [quality/errors]
    needs: own
    caption: >-
      How often each feature's densities mistake a signal. Ideally they never do for clean EEG or
      noise, and call half the recorded EEG noise. Stars mark the features in the score.
  thresholds:
    function: cohort.quality.figures.thresholds
    tables: [quality/thresholds]
    needs: own
    caption: >-
      The mean scores of the training epochs as worse features are let in.
  densities:
    function: cohort.quality.figures.densities
    tables: [quality/densities]
    needs: own
    caption: >-
      Kernel densities of the best features in the score, each with its total error.
  distributions:
    function: cohort.quality.figures.distributions
    tables: [quality/held_out, quality/ranking]
    needs: own
    caption: >-
      Scores of held-out epochs, with their mean and standard deviation.
  cleaners:
    function: cohort.quality.figures.ranking
    tables: [quality/ranking]
    needs: own
    caption: >-
      Mean held-out scores with 95% intervals across folds. The score favours the cleaner that it
      was fitted on, and cannot tell whether brain activity was removed too.

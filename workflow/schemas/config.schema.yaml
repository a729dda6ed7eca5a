# The one home of every setting, its default and its meaning. A $comment puts a default in words.
# ./run docs writes them into config/README.md.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  seed: {type: integer, minimum: 0, default: 2016,
    description: "The seed of all random numbers. The same seed gives the same results."}
  papers:
    description: The papers that a plain run reproduces; `[]` for none
    $comment: all but `deep`
    type: array
    uniqueItems: true
    items: {enum: [melman_victor, melman_thesis, ngo, dumermuth_molinari, nahmias, screened, deep]}
    default: [melman_victor, melman_thesis, ngo, dumermuth_molinari, nahmias, screened]
  analyses:
    description: "[Analyses of your whole cohort](../docs/cohorts.md) to add to a plain run. Each is
      also a target."
    type: array
    uniqueItems: true
    items: {enum: [cohort_spectra, qeeg, classification, quality]}
    default: []
  cache: {type: string, minLength: 1, default: resources/cache,
    description: Where downloads are kept. Projects can share one folder.}

  example:
    type: object
    additionalProperties: false
    properties:
      people:
        description: The example recordings that get a report, `sub-01` to `sub-05`
        type: array
        uniqueItems: true
        items: {enum: [sub-01, sub-02, sub-03, sub-04, sub-05]}
        default: []
      preprocessing: &preprocessing
        type: object
        additionalProperties: false
        properties:
          preset: {enum: [nahmias, null], default: null,
            description: "`nahmias` takes the 19 channels of the 10-20 system, from second 60, at
              100 Hz, with a 0.5 Hz high-pass and the average reference. Your own settings overrule
              it."}
          channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
            $comment: all EEG,
            description: "The channels to use, in any spelling. They are used even if they were not
              recognised as EEG."}
          exclude: {type: array, items: {type: string}, default: [],
            description: Channels to leave out where a file has them}
          clean_labels: {type: boolean, default: true,
            description: "`EEG FP1-REF` becomes `Fp1`, `Fc5.` becomes `FC5`, and T3 to T6 become T7,
              T8, P7 and P8"}
          check_amplitude: {type: boolean, default: true,
            description: Refuse a recording whose typical amplitude is under 0.1 µV or over 3 mV}
          start: {type: [number, "null"], minimum: 0, default: null,
            description: "Where to begin, in seconds. The sheet's column `start` overrules it."}
          stop: {type: [number, "null"], exclusiveMinimum: 0, default: null,
            description: "Where to end, in seconds. The sheet's column `stop` overrules it."}
          resample: {type: [number, "null"], minimum: 16, maximum: 100000, default: null,
            description: "A new sampling rate in Hz"}
          highpass: {type: [number, "null"], minimum: 0.01, default: null,
            description: "The cutoff of a high-pass filter in Hz. Filters are MNE's zero-phase FIR
              defaults."}
          lowpass: {type: [number, "null"], minimum: 1, default: null,
            description: "The cutoff of a low-pass filter in Hz"}
          notch: {type: [number, "null"], minimum: 10, default: null,
            description: "The mains frequency in Hz. A notch filter removes it and its harmonics."}
          bad_channels: {enum: [keep, drop, interpolate], default: keep,
            description: "What to do with [bad electrodes](../docs/channels.md): `keep`, `drop` or
              `interpolate`"}
          cleaner: {enum: [h_infinity, volterra, regression, fastica, sobi, null], default: null,
            description: "A [method that removes artifacts](../docs/quality.md#cleaners) from the
              signal: `h_infinity`, `volterra`, `regression`, `fastica` or `sobi`"}
          noise_channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
            $comment: the EOG, description: The channels that record the noise. They do not count as
              EEG.}
          reference:
            description: "A new reference: `average`, or any channels of the file, such as `[A1,
              A2]`. The average leaves out bad channels, and those with a lower sampling rate or
              long gaps."
            type: [string, array, "null"]
            items: {type: string}
            minItems: 1
            default: null
          bipolar:
            description: "`double_banana`, or pairs such as `[Fp1-F7, F7-T7]`, in place of a
              reference"
            type: [string, array, "null"]
            if: {type: string}
            then: {enum: [double_banana]}
            items: {type: string, pattern: ".-."}
            minItems: 1
            default: null

  physionet:
    type: object
    additionalProperties: false
    properties:
      people:
        description: How many of PhysioNet's 109 people to add, or a list of their numbers; see
          `physionet.yaml`
        type: [integer, array]
        minimum: 0
        maximum: 109
        uniqueItems: true
        items: {type: integer, minimum: 1, maximum: 109}
        default: 0
      mirror: {type: [string, "null"], default: null,
        description: "A URL or a folder from which to fetch the files. Their checksums are still
          checked."}
      retries: {type: integer, minimum: 0, maximum: 20, default: 3,
        description: "How often a failed download is tried again"}
      preprocessing: *preprocessing

  states: &states
    type: object
    additionalProperties: false
    properties:
      rename: {type: object, additionalProperties: {type: string, minLength: 1}, default: {},
        description: "New names for states, as in `{1: N3, 2: N2}`. States that get the same name
          are merged. `*` stands for any text, as in `{trial *: task}`."}
      ignore: {type: array, items: {type: string}, default: [],
        description: "States to leave out. `*` stands for any text."}
      markers:
        description: "Markers and trigger codes that begin a state. Give each its length in
          seconds, or `next` if it lasts until the next one listed, as in `{eyes closed: next, 12:
          60}`."
        type: object
        additionalProperties: {type: [number, string], exclusiveMinimum: 0,
          if: {type: string}, then: {enum: [next]}}
        default: {}
      epoch_seconds: {type: [number, "null"], exclusiveMinimum: 0, default: null,
        $comment: "30",
        description: "How long each line of a hypnogram lasts, if it has no onsets"}
      max_analysed: {type: integer, minimum: 0, default: 32,
        description: "How many of a recording's states get their own tables. The longest go first."}

  datasets:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        paths: {type: array, items: {type: string, minLength: 1}, default: [],
          description: "Sheets, folders, BIDS roots or files"}
        mirror: {type: [string, "null"], default: null,
          description: "A URL or a folder from which to fetch the files that a sheet gives by
            [`url`](../docs/your-data.md#public-data). Their checksums are still checked."}
        retries: {type: integer, minimum: 0, maximum: 20, default: 3,
          description: "How often a failed download is tried again"}
        sfreq: {type: [number, "null"], exclusiveMinimum: 0, default: null,
          description: "The sampling rate in Hz, for files that do not state one"}
        unit: {type: [string, "null"], default: null,
          description: "`V`, `mV`, `uV` or `nV`, for files that state no unit, or one that cannot
            be right"}
        read_as: {type: [string, "null"], default: null,
          description: "The files' [format or layout](../docs/formats.md#saying-what-a-file-is),
            whatever their extension, such as `text` or `text_stacked`"}
        column_names: {type: [array, "null"], items: {type: string}, default: null,
          description: "A name for each column of a table or channel of an array, or `skip`"}
        working_folder: {type: [string, "null"], default: null, $comment: the project's,
          description: "Where to look for a sheet's paths, if they are not found from the sheet's
            own folder"}
        states: {<<: *states, type: [object, "null"], default: null, $comment: as in `states`,
          description: "Settings of [states](#states) for this data set alone. They replace the
            general ones."}
        preprocessing: *preprocessing

  spectra:
    type: object
    additionalProperties: false
    properties:
      estimators:
        description: "[Estimators](../docs/spectra.md#estimators) to compute besides `mean`,
          `median` and `screened`"
        type: array
        items:
          enum:
            - mean
            - median
            - screened
            - quantile
            - pooled_median
            - two_tier_median
            - trimmed_mean
            - winsorized_mean
        default: []
      quantile: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.5,
        description: "The quantile that the estimator `quantile` takes"}
      trim: {type: number, minimum: 0, exclusiveMaximum: 0.5, default: 0.2,
        description: "The fraction of segments at each end that the trimmed mean drops, and the
          Winsorized mean replaces"}
      confidence: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.95,
        description: "The confidence level of the intervals"}
      segment_seconds: {type: number, exclusiveMinimum: 0, default: 3,
        description: The length of a segment. An epoched file's epochs are its segments.}
      method: {enum: [multitaper, welch], default: multitaper,
        description: "How each segment's spectrum is computed: `multitaper` or `welch`"}
      time_bandwidth: {type: number, minimum: 1, default: 3,
        description: "The tapers' time-bandwidth product, NW. A larger one smooths the spectrum
          more."}
      n_tapers: {type: [integer, "null"], minimum: 1, default: null,
        $comment: 2·NW − 1, description: The number of tapers}
      detrend: {enum: [auto, constant, linear, null], default: auto,
        description: "What is subtracted from each segment: `constant` (its mean), `linear` or
          `null` (nothing). `auto` subtracts the mean, or a polynomial where a channel
          [drifts](../docs/channels.md#drift)."}
      remove: {type: array, items: {enum: [lines, muscle, heartbeat, sway]}, uniqueItems: true,
        default: [lines, muscle, heartbeat, sway],
        description: "The kinds of [steady interference](../docs/interference.md) that `screened`
          removes. `[]` keeps them all."}
      fmin: {type: number, minimum: 0, default: 0,
        description: "The lowest frequency of the spectra, in Hz"}
      fmax: {type: [number, "null"], exclusiveMinimum: 0, default: null,
        $comment: Nyquist,
        description: "The highest frequency of the spectra, in Hz"}
      simultaneous: {type: boolean, default: false,
        description: "Widen the intervals so that they hold at all frequencies of a channel at
          once"}
      window_seconds: {type: number, exclusiveMinimum: 0, default: 60,
        description: "The window of the report's spectrograms. For a short recording it is
          shortened, so that six windows fit."}

  bands:
    description: "Names and edges in Hz, or [a set](../docs/spectra.md#band-power): `nahmias` (the
      default), `ifcn` or `sleep`. All tables and analyses use them, except the quality score,
      whose features are fixed."
    type: [object, string]
    if: {type: string}
    then: {enum: [nahmias, ifcn, sleep]}
    minProperties: 1
    additionalProperties: {type: array, items: {type: number, minimum: 0}, minItems: 2, maxItems: 2}
    default:
      lower: [0, 1]
      delta: [1, 4]
      theta: [4, 8]
      alpha: [8, 12]
      mu: [12, 16]
      beta: [16, 25]
      gamma: [25, 40]

  parameters:
    type: object
    additionalProperties: false
    properties:
      fmin: {type: number, exclusiveMinimum: 0, default: 2,
        description: "The lowest frequency, in Hz, of the fit of [baselines and
          peaks](../docs/classical.md#parameters)"}
      fmax: {type: number, exclusiveMinimum: 0, default: 40,
        description: "The highest frequency of that fit. Below a low-pass filter, the fit ends
          sooner."}
      alpha_range: {type: [array, "null"], items: {type: number, exclusiveMinimum: 0}, minItems: 2,
        maxItems: 2, default: null, $comment: automatic,
        description: "Where to look for the [alpha peak](../docs/measures.md#the-alpha-peak), in Hz"}

  measures:
    description: "[More measures](../docs/measures.md#your-own-measure), by name: `file.py:function`
      for your own, `true` for a built-in one such as `delta_alpha_ratio`, or `false` to leave one out"
    type: object
    additionalProperties: {type: [string, boolean]}
    default: {}

  events:
    type: object
    additionalProperties: false
    properties:
      names:
        description: "Annotations or trigger codes that begin a [trial](../docs/events.md), as in
          `[T1, T2]`. To name or pool them, write `{move: [T1, T2]}`."
        type: [array, object]
        items: {type: string, minLength: 1}
        additionalProperties: {type: array, items: {type: string, minLength: 1}, minItems: 1}
        default: []
      tmin: {type: [number, "null"], default: null, $comment: "-1, or the epochs' start",
        description: "Where a trial begins, in seconds from the event"}
      tmax: {type: [number, "null"], default: null, $comment: "2, or the epochs' end",
        description: "Where a trial ends, in seconds from the event"}
      baseline: {type: array, items: {type: [number, "null"]}, minItems: 2, maxItems: 2,
        default: [null, 0],
        description: "The start and the end of the baseline, in seconds from the event. `null`
          means the start or the end of the trial."}
      windows:
        description: "Windows of time, each with a name, a start and an end, as in `{early: [0.2,
          0.8]}`. Each band's change in each window becomes a measure."
        type: object
        additionalProperties: {type: array, items: {type: number}, minItems: 2, maxItems: 2}
        default: {}
      induced: {type: boolean, default: false,
        description: "Subtract the evoked response from each trial first"}
      window_seconds: {type: number, exclusiveMinimum: 0, default: 0.5,
        description: "The length of the sliding taper. It must fit in the baseline."}
      fmin: {type: number, exclusiveMinimum: 0, default: 4,
        description: "The lowest frequency in Hz. Two of its cycles must fit in the baseline."}
      fmax: {type: number, exclusiveMinimum: 0, default: 45,
        description: "The highest frequency in Hz. Bands that reach below `fmin` or above `fmax`
          are left out."}
      channels: {type: [array, "null"], items: {type: string}, default: null,
        $comment: the top of the head,
        description: "The channels that the report draws"}

  curves:
    type: object
    additionalProperties: false
    properties:
      epoch_seconds: {type: number, exclusiveMinimum: 0, default: 1,
        description: "The length of an epoch in the [functional boxplots](../docs/boxplots.md)"}
      fmin: {type: number, minimum: 0, default: 1,
        description: "The lowest frequency of the boxplots, in Hz"}
      fmax: {type: number, exclusiveMinimum: 0, default: 45,
        description: "The highest frequency of the boxplots, in Hz"}
      factor: {type: number, minimum: 0, default: 1.5,
        description: "How far the fences lie from the central region, as a multiple of its height"}
      phase_epochs: {type: integer, minimum: 8, default: 60,
        description: "How many early epochs are tested against as many late ones. At most a third
          of the recording is taken for each."}
      correction: {enum: [fdr, bonferroni], default: fdr,
        description: "The correction of that test for many comparisons: `fdr` or `bonferroni`"}
      regions:
        description: "Regions of your own, such as `{back: [O1, Oz, O2]}`"
        $comment: from 10-20 labels
        type: object
        additionalProperties: {type: array, items: {type: string}, minItems: 1}

  outputs:
    type: object
    additionalProperties: false
    properties:
      cleaned: {enum: [fif, edf, null], default: null,
        description: "`fif` or `edf`: also write each recording's [cleaned
          signal](../docs/correcting.md#take-the-cleaned-signal-away)"}
      trace_files: {type: boolean, default: true,
        description: "Write a long recording's traces beside its report, for the
          [viewer](../docs/correcting.md#see-any-moment)"}

  exclusion:
    type: object
    additionalProperties: false
    properties:
      min_clean_seconds: {type: number, minimum: 0, default: 0,
        description: "A recording with less [clean time](../docs/people.md#exclusions) than this is
          left out of contrasts"}
      min_clean_share: {type: number, minimum: 0, maximum: 1, default: 0,
        description: "A recording is also left out if less than this share of it is clean"}
      max_bad_channels: {type: [integer, "null"], minimum: 0, default: null,
        description: "A recording is also left out if it has more bad channels than this"}

  contrasts:
    type: object
    propertyNames: {pattern: '^\w[\w-]*$'}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        a: &side
          description: "Which recordings: `recording`, `dataset` or any column of the sheet, each
            with a value or a list. And which time: a `state`, and `start` and `stop` in seconds of
            the file."
          type: [object, "null"]
          default: null
          minProperties: 1
          patternProperties:
            ^(start|stop)$: {type: number, minimum: 0}
          additionalProperties: {type: array, items: {type: string}, minItems: 1}
        b: {<<: *side,
          description: "The other side, chosen in the same way. Differences are a minus b."}
        term: {type: [string, "null"], default: null,
          description: "In place of `a` and `b`: what to test. It is a column of numbers or of groups,
            `state`, or an interaction such as `group:condition`."}
        among: {<<: *side, $comment: all, description: "The recordings for `term`, chosen as for `a`"}
        covariates: {type: array, items: {type: string}, uniqueItems: true, default: [],
          description: "Columns to adjust for, such as `[age, site]`"}
        categorical: {type: array, items: {type: string}, default: [],
          description: "Columns whose numbers are only names, such as those of sites"}
        equal_variances: {type: [boolean, "null"], default: null, $comment: unless they plainly differ,
          description: "`true` for the textbook t or F, and `false` for
            [tests that allow unequal variances](../docs/people.md#the-model)"}
        correction: {enum: [fdr, cluster, max], default: fdr,
          description: "The correction for many tests: `fdr` or, between people, also `cluster` or
            `max`"}
        permutations: {type: integer, minimum: 19, default: 4999,
          description: "The number of shuffles for the corrections `cluster` and `max`"}
        regions:
          description: "The regions of the contrast's table, such as `{back: [O1, Oz, O2]}`"
          $comment: the lobes
          type: object
          additionalProperties: {type: array, items: {type: string}, minItems: 1}
        test:
          description: "`serial_rank` between segments, and `t` between people; or
            `median_permutation`, `rank_sum`, `bayes_box`, `two_group`"
          $comment: by the unit
          enum: [serial_rank, t, two_group, rank_sum, median_permutation, bayes_box, null]
          default: null
        alternative: {enum: [two-sided, greater, less], default: two-sided,
          description: "`two-sided`, `greater` (a above b) or `less`"}
        estimator: {enum: [mean, median, screened, null], default: null, $comment: "`screened`",
          description: "The estimator of each person's spectrum: `screened`, `median` or `mean`.
            Between segments, the test decides it."}
        channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
          $comment: all shared,
          description: "The channels that are tested"}
        fmin: {type: [number, "null"], minimum: 0, default: null,
          $comment: as in `spectra`, description: "The lowest frequency that is tested, also by the
            measures"}
        fmax: {type: [number, "null"], exclusiveMinimum: 0, default: null,
          $comment: as in `spectra`,
          description: "The highest frequency that is tested"}

  qeeg:
    type: object
    additionalProperties: false
    properties:
      epoch_seconds:
        description: "The lengths of epoch to compare. The tests use a length only where a
          recording has eight such epochs."
        type: array
        items: {type: number, minimum: 1}
        minItems: 1
        uniqueItems: true
        default: [7.5, 15, 30, 60, 120]
      shuffles: {type: integer, minimum: 1, default: 100,
        description: "How often each person's first visit is paired at random with another person's
          second"}
      coherence: {enum: [screened, mean], default: screened,
        description: "The estimator of the networks' coherence: `screened` or `mean`"}
      threshold: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.3,
        description: "Two channels are linked if their coherence is at least this"}
      rich_degree: {type: integer, minimum: 1, default: 3,
        description: "A channel belongs to the rich club if it has at least this many links"}
      compare: {type: [string, "null"], default: null,
        $comment: "the first of `group`, `condition` and `session` with two values", description:
          The column whose groups' networks are compared}

  classification:
    type: object
    additionalProperties: false
    properties:
      label: {type: [string, "null"], default: null,
        description: The sheet's column that holds the two classes}
      epoch_seconds: {type: number, minimum: 1, default: 6,
        description: "The length of an epoch. The network needs 4.41 s or more."}
      epochs: {type: integer, minimum: 1, default: 10,
        description: "The most epochs from one recording, evenly spaced"}
      folds: {type: integer, minimum: 3, default: 5,
        description: "The folds of the cross-validation. Each class needs at least this many
          people."}
      grid: {enum: [small, full], default: small,
        description: "The SVM's settings to try: `small` has 8 choices, and the dissertation's
          `full` has 420"}
      shuffles: {type: integer, minimum: 1, default: 99,
        description: "How often the SVM is run with shuffled labels"}
      passes: {type: integer, minimum: 1, default: 30,
        description: "How often the network passes over its training epochs"}
      network_shuffles: {type: integer, minimum: 1, default: 4,
        description: "How often the network is run with shuffled labels. A permutation p of 0.05
          needs 19."}
      perturbed_channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
        $comment: all, description: The channels in which bands are replaced}
      replacement: {enum: [swap, noise], default: swap,
        description: "What replaces a band: `swap` takes it from another epoch, and `noise` draws
          it at random, as the dissertation does"}

  quality:
    type: object
    additionalProperties: false
    properties:
      channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
        $comment: "the frontal ones, or else all", description: The channels that are scored}
      epoch_seconds: {type: number, minimum: 1, default: 10,
        description: The length of a scored epoch}
      cleaners:
        description: "The [cleaners](../docs/quality.md#cleaners) to rank. The score is fitted with
          the first one's result as clean EEG."
        type: array
        items: {enum: [h_infinity, volterra, regression, fastica, sobi]}
        minItems: 1
        uniqueItems: true
        default: [h_infinity, regression, fastica, sobi]
      threshold: {type: [number, "null"], exclusiveMinimum: 0, default: null,
        $comment: where δ is least,
        description: "A feature is used in the score if its total error is at most this. The
          dissertation chose 0.35."}
      scorer: {type: [string, "null"], default: null,
        description: "A saved `scorer.json` to score with, in place of fitting one"}

  studies:
    type: object
    additionalProperties: false
    properties:
      dataset: {type: string, minLength: 1, default: example,
        description: "[The data](../docs/papers.md#on-your-own-data) of every figure and claim that
          uses real EEG: `example`, `physionet`, or a name under `datasets`"}
      shown_person: {type: string, default: "",
        $comment: "`sub-02`, or the first suitable one",
        description: "The person or the recording that is shown, in figures that show only one"}
      people: {type: integer, minimum: 1, default: 40,
        description: "The most people that a claim uses, in studies of single recordings. Nahmias'
          analyses use everyone."}
      amplitude_rule:
        type: object
        additionalProperties: false
        properties:
          clean_below: {type: number, exclusiveMinimum: 1, default: 1.5,
            description: A segment is clean if no channel's peak-to-peak amplitude exceeds this
              multiple of the channel's lower quartile}
          contaminated_above: {type: number, exclusiveMinimum: 1, default: 3,
            description: "A segment is contaminated if one channel reaches this multiple"}
      contamination:
        type: object
        additionalProperties: false
        properties:
          draws: {type: integer, minimum: 1, default: 20,
            description: Random draws of real segments per person}
      coverage:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 200,
            description: Simulations behind Figure 6; the paper ran 30}
      coverage_sweep:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 40,
            description: Simulations at each point of the sweep}
          bursts_per_segment:
            description: "The rates of bursts that are tried, each with 20 and with 200 segments"
            type: array
            items: {type: number, minimum: 0, maximum: 10}
            default: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
          segments:
            description: "The numbers of segments that are tried, each with 0, 0.25 and 0.5 bursts
              per segment"
            type: array
            items: {type: integer, minimum: 6, maximum: 100000}
            default: [6, 10, 20, 50, 100, 200, 500, 1200]
      screened:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 20,
            description: "Simulations at each point of the screened estimator's comparison. More
              are run where there are under 100 segments."}
          coherence_replicates: {type: integer, minimum: 2, default: 10,
            description: "Simulations of each case in the study of screened coherence"}
      tests:
        type: object
        additionalProperties: false
        properties:
          roc_replicates: {type: integer, minimum: 10, default: 500,
            description: Simulations of each scenario in the ROC study; the thesis ran 100}
          size_replicates: {type: integer, minimum: 10, default: 2000,
            description: "Simulations without a difference, for each test and each pair of sample
              sizes. Five times as many are run where these cannot tell whether the test holds its
              level."}
      dose:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 10,
            description: Simulated patients behind the claims of the thesis's chapter 4}
      boxplots:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 10,
            description: "Simulations of Ngo et al.'s two groups. Each gives 20 draws to every point
              of Figure 9's sweep."}
      depth_test:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 1000,
            description: Simulations of each case in Ngo et al.'s Table 1}
      classical:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 20,
            description: Simulations behind the claims of Dumermuth and Molinari}
      qeeg:
        type: object
        additionalProperties: false
        properties:
          epoch_seconds: {type: array, items: {type: number, minimum: 1}, minItems: 2, default: [1.25, 2.5, 5, 10],
            description: "Epoch lengths for the example recordings, whose trials last 10.5 s"}
      classification:
        type: object
        additionalProperties: false
        properties:
          epochs: {type: integer, minimum: 3, default: 12,
            description: "Epochs from each recording, or each half of an example recording"}
          shuffles: {type: integer, minimum: 1, default: 19,
            description: "How often the SVM is run with shuffled labels"}
          passes: {type: integer, minimum: 1, default: 30,
            description: "How often the network passes over its training epochs"}
          network_shuffles: {type: integer, minimum: 1, default: 4,
            description: "How often the network is run with shuffled labels"}

# The one home of every setting, its default and its meaning. A $comment puts a default in words.
# ./run docs writes them into config/README.md.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  seed: {type: integer, minimum: 0, default: 2016, description: The source of all randomness}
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
            description: "`nahmias`: the 19 channels of the 10-20 system, from second 60, at 100 Hz,
              with a 0.5 Hz high-pass and the average reference. Your own settings go on top."}
          channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
            $comment: all EEG, description: "The channels to use, in any spelling, even ones not
              taken for EEG"}
          exclude: {type: array, items: {type: string}, default: [],
            description: Channels to leave out where a file has them}
          clean_labels: {type: boolean, default: true,
            description: "`EEG FP1-REF` becomes `Fp1`, `Fc5.` becomes `FC5`, and T3 to T6 become T7,
              T8, P7 and P8"}
          check_amplitude: {type: boolean, default: true,
            description: Refuse a recording whose typical amplitude is under 0.1 µV or over 3 mV}
          start: {type: [number, "null"], minimum: 0, default: null,
            description: The first second to use; the sheet's column overrules it}
          stop: {type: [number, "null"], exclusiveMinimum: 0, default: null,
            description: The second at which to end; likewise}
          resample: {type: [number, "null"], minimum: 16, maximum: 100000, default: null,
            description: A new rate in Hz}
          highpass: {type: [number, "null"], minimum: 0.01, default: null,
            description: In Hz. Filters are MNE's zero-phase FIR defaults.}
          lowpass: {type: [number, "null"], minimum: 1, default: null, description: In Hz}
          notch: {type: [number, "null"], minimum: 10, default: null,
            description: The mains frequency; its harmonics go too}
          bad_channels: {enum: [keep, drop, interpolate], default: keep,
            description: "Or `drop`, or `interpolate`; see [Bad electrodes](../docs/channels.md)"}
          cleaner: {enum: [h_infinity, volterra, regression, fastica, sobi, null], default: null,
            description: "`h_infinity`, `volterra`, `regression`, `fastica` or `sobi`; see [Signal
              quality](../docs/quality.md#cleaners)"}
          noise_channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
            $comment: the EOG, description: The channels that record the noise. They do not count as
              EEG.}
          reference:
            description: "`average`, or channels such as `[A1, A2]`. Any channel of the file
              will do. The average skips bad channels, slower ones and those with long holes."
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
        description: A URL or a folder to fetch them from. Checksums still apply.}
      retries: {type: integer, minimum: 0, maximum: 20, default: 3,
        description: Further tries after a failed transfer}
      preprocessing: *preprocessing

  states: &states
    type: object
    additionalProperties: false
    properties:
      rename: {type: object, additionalProperties: {type: string, minLength: 1}, default: {},
        description: "New names, as in `{1: N3, 2: N2}`. States that get the same name are merged."}
      ignore: {type: array, items: {type: string}, default: [],
        description: "States to leave out. `*` stands for any text."}
      markers:
        description: "Markers and trigger codes that begin a state, each with its length in seconds or
          `next`, as in `{eyes closed: next, 12: 60}`"
        type: object
        additionalProperties: {type: [number, string], exclusiveMinimum: 0,
          if: {type: string}, then: {enum: [next]}}
        default: {}
      epoch_seconds: {type: [number, "null"], exclusiveMinimum: 0, default: null,
        $comment: "30", description: The time for each line of a hypnogram without onsets}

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
            [`url`](../docs/your-data.md#public-data). Checksums still apply."}
        retries: {type: integer, minimum: 0, maximum: 20, default: 3,
          description: Further tries after a failed transfer}
        sfreq: {type: [number, "null"], exclusiveMinimum: 0, default: null,
          description: "The rate in Hz, for files that do not say"}
        unit: {type: [string, "null"], default: null,
          description: "`V`, `mV`, `uV` or `nV`, for files that do not say, or whose own unit cannot
            be right"}
        read_as: {type: [string, "null"], default: null,
          description: "The files' [format or layout](../docs/formats.md#saying-what-a-file-is),
            whatever their extension, such as `text` or `text_stacked`"}
        column_names: {type: [array, "null"], items: {type: string}, default: null,
          description: "A name for each column of a table or channel of an array, or `skip`"}
        working_folder: {type: [string, "null"], default: null, $comment: the project's,
          description: "Where a sheet's paths are sought, after the sheet's own folder"}
        states: {<<: *states, type: [object, "null"], default: null, $comment: as in `states`,
          description: "The settings of [states](#states), in their place for this data set"}
        preprocessing: *preprocessing

  spectra:
    type: object
    additionalProperties: false
    properties:
      estimators:
        description: Estimators to add to those that every report has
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
        description: The level of the `quantile` estimator}
      trim: {type: number, minimum: 0, exclusiveMaximum: 0.5, default: 0.2,
        description: The fraction at each end for the trimmed and Winsorized means}
      confidence: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.95,
        description: The level of the intervals}
      segment_seconds: {type: number, exclusiveMinimum: 0, default: 3,
        description: The length of a segment. An epoched file's epochs are its segments.}
      method: {enum: [multitaper, welch], default: multitaper, description: Or `welch`}
      time_bandwidth: {type: number, minimum: 1, default: 3, description: NW}
      n_tapers: {type: [integer, "null"], minimum: 1, default: null,
        $comment: 2·NW − 1, description: The number of tapers}
      detrend: {enum: [auto, constant, linear, null], default: auto,
        description: "`constant`, but a polynomial where a channel [drifts](../docs/channels.md#drift). Or
        `constant`, `linear` or `null`."}
      remove: {type: array, items: {enum: [lines, muscle, heartbeat, sway]}, uniqueItems: true,
        default: [lines, muscle, heartbeat, sway],
        description: "The kinds of [steady interference](../docs/interference.md) that `screened`
          removes. `[]` keeps them all."}
      fmin: {type: number, minimum: 0, default: 0, description: The lowest frequency kept}
      fmax: {type: [number, "null"], exclusiveMinimum: 0, default: null,
        $comment: Nyquist, description: The highest}
      simultaneous: {type: boolean, default: false,
        description: Widen the spectra's intervals to bands that hold a channel's whole spectrum at
          once}
      window_seconds: {type: number, exclusiveMinimum: 0, default: 60,
        description: The window of the report's spectrograms. It shrinks to give a short recording
          six windows.}

  bands:
    description: "Names and edges in Hz, or [a set](../docs/spectra.md#band-power): `nahmias` (the
      default), `ifcn` or `sleep`. They serve every table and analysis but the quality score, whose
      features are fixed."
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
        description: "Where the fit of [baselines and peaks](../docs/classical.md#parameters)
          begins"}
      fmax: {type: number, exclusiveMinimum: 0, default: 40,
        description: Where it ends; a low-pass filter lowers it}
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
        description: Where it ends}
      baseline: {type: array, items: {type: [number, "null"]}, minItems: 2, maxItems: 2,
        default: [null, 0], description: "Its start and end. `null` stands for the trial's own."}
      windows:
        description: "Names with a start and an end, as in `{early: [0.2, 0.8]}`. Each band's change
          in each window becomes a measure."
        type: object
        additionalProperties: {type: array, items: {type: number}, minItems: 2, maxItems: 2}
        default: {}
      induced: {type: boolean, default: false, description: Take the evoked response out first}
      window_seconds: {type: number, exclusiveMinimum: 0, default: 0.5,
        description: "The length of the sliding taper. It must fit in the baseline."}
      fmin: {type: number, exclusiveMinimum: 0, default: 4,
        description: "The lowest frequency in Hz. Two of its cycles must fit in the baseline."}
      fmax: {type: number, exclusiveMinimum: 0, default: 45,
        description: "The highest. Bands that reach beyond the two are left out."}
      channels: {type: [array, "null"], items: {type: string}, default: null,
        $comment: the top of the head, description: Those that the report draws}

  curves:
    type: object
    additionalProperties: false
    properties:
      epoch_seconds: {type: number, exclusiveMinimum: 0, default: 1,
        description: "The epochs of the [functional boxplots](../docs/boxplots.md)"}
      fmin: {type: number, minimum: 0, default: 1, description: Their lowest frequency}
      fmax: {type: number, exclusiveMinimum: 0, default: 45, description: Their highest}
      factor: {type: number, minimum: 0, default: 1.5,
        description: How many heights of the central region the fences lie beyond it}
      phase_epochs: {type: integer, minimum: 8, default: 60,
        description: Epochs in the early phase and in the late one; at most a third of the recording
          each}
      correction: {enum: [fdr, bonferroni], default: fdr, description: Or `bonferroni`}
      regions:
        description: "Regions of your own, such as `{back: [O1, Oz, O2]}`"
        $comment: from 10-20 labels
        type: object
        additionalProperties: {type: array, items: {type: string}, minItems: 1}

  exclusion:
    type: object
    additionalProperties: false
    properties:
      min_clean_seconds: {type: number, minimum: 0, default: 0,
        description: "A recording with less [clean time](../docs/people.md#exclusions) stays out of
          contrasts"}
      min_clean_share: {type: number, minimum: 0, maximum: 1, default: 0,
        description: The same as a share of its length}
      max_bad_channels: {type: [integer, "null"], minimum: 0, default: null,
        description: Likewise with more bad channels than this}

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
        b: {<<: *side, description: Likewise. Differences are a minus b.}
        term: {type: [string, "null"], default: null,
          description: "In place of `a` and `b`: a column to test, of numbers or of two groups"}
        among: {<<: *side, $comment: all, description: "The recordings for `term`, chosen as for `a`"}
        covariates: {type: array, items: {type: string}, uniqueItems: true, default: [],
          description: "Columns to adjust for, such as `[age, site]`"}
        categorical: {type: array, items: {type: string}, default: [],
          description: Those of them whose numbers are only names}
        correction: {enum: [fdr, cluster, max], default: fdr,
          description: "Between people, also `cluster` or `max`"}
        permutations: {type: integer, minimum: 19, default: 4999, description: For those two}
        regions:
          description: "Those of the contrast's table, such as `{back: [O1, Oz, O2]}`"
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
          description: "Or `greater` (a above b), or `less`"}
        estimator: {enum: [mean, median, screened], default: median,
          description: "Each person's spectrum: or `screened`, or `mean`"}
        channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
          $comment: all shared, description: The channels in the family of tests}
        fmin: {type: [number, "null"], minimum: 0, default: null,
          $comment: as in `spectra`, description: The lowest frequency in it}
        fmax: {type: [number, "null"], exclusiveMinimum: 0, default: null,
          $comment: as in `spectra`, description: The highest}

  qeeg:
    type: object
    additionalProperties: false
    properties:
      epoch_seconds:
        description: The epoch lengths. The tests use those of which a recording has eight.
        type: array
        items: {type: number, minimum: 1}
        minItems: 1
        uniqueItems: true
        default: [7.5, 15, 30, 60, 120]
      shuffles: {type: integer, minimum: 1, default: 100, description: Pairings of strangers}
      coherence: {enum: [screened, mean], default: screened, description: Or `mean`}
      threshold: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.3,
        description: The coherence from which two channels are linked}
      rich_degree: {type: integer, minimum: 1, default: 3,
        description: The links that put a channel in the rich club}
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
        description: The length of an epoch; the network takes 4.41 s or more}
      epochs: {type: integer, minimum: 1, default: 10,
        description: "The most epochs from one recording, evenly spaced"}
      folds: {type: integer, minimum: 3, default: 5, description: Each class needs as many people}
      grid: {enum: [small, full], default: small,
        description: "Or the dissertation's `full` one, with 420 choices in place of 8"}
      shuffles: {type: integer, minimum: 1, default: 99,
        description: Runs of the SVM on shuffled labels}
      passes: {type: integer, minimum: 1, default: 30,
        description: The network's passes over its training epochs}
      network_shuffles: {type: integer, minimum: 1, default: 4,
        description: Its runs on shuffled labels. A permutation p of 0.05 takes 19.}
      perturbed_channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
        $comment: all, description: The channels in which bands are replaced}
      replacement: {enum: [swap, noise], default: swap, description: Or the dissertation's `noise`}

  quality:
    type: object
    additionalProperties: false
    properties:
      channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null,
        $comment: "the frontal ones, or else all", description: The channels that are scored}
      epoch_seconds: {type: number, minimum: 1, default: 10,
        description: The length of a scored epoch}
      cleaners:
        description: Those to rank. The first defines "clean".
        type: array
        items: {enum: [h_infinity, volterra, regression, fastica, sobi]}
        minItems: 1
        uniqueItems: true
        default: [h_infinity, regression, fastica, sobi]
      threshold: {type: [number, "null"], exclusiveMinimum: 0, default: null,
        $comment: where δ is least, description: The largest total error of a feature in the score;
          the dissertation chose 0.35}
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
        $comment: "`sub-02`, or the first that will do",
        description: The person or the recording in the figures that show one}
      people: {type: integer, minimum: 1, default: 40,
        description: "The most people behind a claim, where each recording is studied by itself.
          Nahmias' analyses take everyone."}
      amplitude_rule:
        type: object
        additionalProperties: false
        properties:
          clean_below: {type: number, exclusiveMinimum: 1, default: 1.5,
            description: A segment is clean if no channel's peak-to-peak amplitude exceeds this
              multiple of the channel's lower quartile}
          contaminated_above: {type: number, exclusiveMinimum: 1, default: 3,
            description: It is contaminated if one channel reaches this multiple}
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
            description: Rates tried at 20 and 200 segments
            type: array
            items: {type: number, minimum: 0, maximum: 10}
            default: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
          segments:
            description: Lengths tried at 0, 0.25 and 0.5 bursts a segment
            type: array
            items: {type: integer, minimum: 6, maximum: 100000}
            default: [6, 10, 20, 50, 100, 200, 500, 1200]
      screened:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 20,
            description: Simulations at each point of the screened estimator's comparison; more
              where there are under 100 segments}
          coherence_replicates: {type: integer, minimum: 2, default: 10,
            description: Simulations of each case of its coherence study}
      tests:
        type: object
        additionalProperties: false
        properties:
          roc_replicates: {type: integer, minimum: 10, default: 500,
            description: Simulations of each scenario in the ROC study; the thesis ran 100}
          size_replicates: {type: integer, minimum: 10, default: 2000,
            description: "Null draws for each test and pair of sizes; five times as many where that
              leaves it open whether the test holds its level"}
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
            description: Shuffles of their labels for the SVM}
          passes: {type: integer, minimum: 1, default: 30,
            description: The network's passes over them}
          network_shuffles: {type: integer, minimum: 1, default: 4,
            description: Shuffles for the network}

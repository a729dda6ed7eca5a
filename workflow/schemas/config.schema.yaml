# The one home of every setting's default. config/README.md explains them.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  seed: {type: integer, minimum: 0, default: 2016}
  papers:
    type: array
    uniqueItems: true
    items: {enum: [melman_victor, melman_thesis, ngo, dumermuth_molinari, nahmias, screened, deep]}
    default: [melman_victor, melman_thesis, ngo, dumermuth_molinari, nahmias, screened]
  analyses:
    type: array
    uniqueItems: true
    items: {enum: [cohort_spectra, qeeg, classification, quality]}
    default: []
  cache: {type: string, minLength: 1, default: resources/cache}

  example:
    type: object
    additionalProperties: false
    properties:
      people:
        type: array
        uniqueItems: true
        items: {enum: &example_people [sub-01, sub-02, sub-03, sub-04, sub-05]}
        default: []
      preprocessing: &preprocessing
        type: object
        additionalProperties: false
        properties:
          preset: {enum: [nahmias, null], default: null}
          channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null}
          exclude: {type: array, items: {type: string}, default: []}
          clean_labels: {type: boolean, default: true}
          check_amplitude: {type: boolean, default: true}
          start: {type: [number, "null"], minimum: 0, default: null}
          stop: &positive_or_none {type: [number, "null"], exclusiveMinimum: 0, default: null}
          resample: {type: [number, "null"], minimum: 16, maximum: 100000, default: null}
          highpass: {type: [number, "null"], minimum: 0.01, default: null}
          lowpass: {type: [number, "null"], minimum: 1, default: null}
          notch: {type: [number, "null"], minimum: 10, default: null}
          cleaner: {enum: [h_infinity, volterra, regression, fastica, sobi, null], default: null}
          noise_channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null}
          reference:
            type: [string, array, "null"]
            items: {type: string}
            minItems: 1
            default: null
          bipolar:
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
        type: [integer, array]
        minimum: 0
        maximum: 109
        uniqueItems: true
        items: {type: integer, minimum: 1, maximum: 109}
        default: 0
      mirror: {type: [string, "null"], default: null}
      retries: {type: integer, minimum: 0, maximum: 20, default: 3}
      preprocessing: *preprocessing

  datasets:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        paths: {type: array, items: {type: string, minLength: 1}, default: []}
        sfreq: *positive_or_none
        unit: {type: [string, "null"], default: null}
        preprocessing: *preprocessing

  spectra:
    type: object
    additionalProperties: false
    properties:
      estimators:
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
      quantile: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.5}
      trim: {type: number, minimum: 0, exclusiveMaximum: 0.5, default: 0.2}
      confidence: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.95}
      segment_seconds: {type: number, exclusiveMinimum: 0, default: 3}
      method: {enum: [multitaper, welch], default: multitaper}
      time_bandwidth: {type: number, minimum: 1, default: 3}
      n_tapers: {type: [integer, "null"], minimum: 1, default: null}
      detrend: {enum: [constant, linear, null], default: constant}
      fmin: {type: number, minimum: 0, default: 0}
      fmax: *positive_or_none
      simultaneous: {type: boolean, default: false}
      window_seconds: {type: number, exclusiveMinimum: 0, default: 60}

  bands:
    type: object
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
      fmin: {type: number, exclusiveMinimum: 0, default: 2}
      fmax: {type: number, exclusiveMinimum: 0, default: 40}

  curves:
    type: object
    additionalProperties: false
    properties:
      epoch_seconds: {type: number, exclusiveMinimum: 0, default: 1}
      fmin: {type: number, minimum: 0, default: 1}
      fmax: {type: number, exclusiveMinimum: 0, default: 45}
      factor: {type: number, minimum: 0, default: 1.5}
      phase_epochs: {type: integer, minimum: 8, default: 60}
      correction: {enum: [fdr, bonferroni], default: fdr}
      regions:
        type: object
        additionalProperties: {type: array, items: {type: string}, minItems: 1}

  contrasts:
    type: object
    propertyNames: {pattern: '^\w[\w-]*$'}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [a, b]
      properties:
        a: &side
          type: object
          minProperties: 1
          patternProperties:
            ^(start|stop)$: {type: number, minimum: 0}
          additionalProperties: {type: array, items: {type: string}, minItems: 1}
        b: *side
        test:
          enum: [serial_rank, t, two_group, rank_sum, median_permutation, bayes_box, null]
          default: null
        alternative: {enum: [two-sided, greater, less], default: two-sided}
        estimator: {enum: [mean, median, screened], default: median}
        channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null}
        fmin: {type: [number, "null"], minimum: 0, default: null}
        fmax: *positive_or_none

  qeeg:
    type: object
    additionalProperties: false
    properties:
      epoch_seconds:
        type: array
        items: {type: number, minimum: 1}
        minItems: 1
        uniqueItems: true
        default: [7.5, 15, 30, 60, 120]
      shuffles: {type: integer, minimum: 1, default: 100}
      coherence: {enum: [screened, mean], default: screened}
      threshold: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.3}
      rich_degree: {type: integer, minimum: 1, default: 3}
      compare: {type: [string, "null"], default: null}

  classification:
    type: object
    additionalProperties: false
    properties:
      label: {type: [string, "null"], default: null}
      epoch_seconds: {type: number, minimum: 1, default: 6}
      epochs: {type: integer, minimum: 1, default: 10}
      folds: {type: integer, minimum: 3, default: 5}
      grid: {enum: [small, full], default: small}
      shuffles: {type: integer, minimum: 1, default: 99}
      passes: {type: integer, minimum: 1, default: 30}
      network_shuffles: {type: integer, minimum: 1, default: 4}
      perturbed_channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null}
      replacement: {enum: [swap, noise], default: swap}

  quality:
    type: object
    additionalProperties: false
    properties:
      channels: {type: [array, "null"], items: {type: string}, minItems: 1, default: null}
      epoch_seconds: {type: number, minimum: 1, default: 10}
      cleaners:
        type: array
        items: {enum: [h_infinity, volterra, regression, fastica, sobi]}
        minItems: 1
        uniqueItems: true
        default: [h_infinity, regression, fastica, sobi]
      threshold: *positive_or_none
      scorer: {type: [string, "null"], default: null}

  studies:
    type: object
    additionalProperties: false
    properties:
      shown_person: {enum: *example_people, default: sub-02}
      amplitude_rule:
        type: object
        additionalProperties: false
        properties:
          clean_below: {type: number, exclusiveMinimum: 1, default: 1.5}
          contaminated_above: {type: number, exclusiveMinimum: 1, default: 3}
      contamination:
        type: object
        additionalProperties: false
        properties:
          draws: {type: integer, minimum: 1, default: 20}
      coverage:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 200}
      coverage_sweep:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 40}
          bursts_per_segment:
            type: array
            items: {type: number, minimum: 0, maximum: 10}
            default: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
          segments:
            type: array
            items: {type: integer, minimum: 6, maximum: 100000}
            default: [6, 10, 20, 50, 100, 200, 500, 1200]
      screened:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 20}
          coherence_replicates: {type: integer, minimum: 2, default: 10}
      tests:
        type: object
        additionalProperties: false
        properties:
          roc_replicates: {type: integer, minimum: 10, default: 500}
          size_replicates: {type: integer, minimum: 10, default: 2000}
      depth_test:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 1000}
      classical:
        type: object
        additionalProperties: false
        properties:
          replicates: {type: integer, minimum: 2, default: 20}
      qeeg:
        type: object
        additionalProperties: false
        properties:
          epoch_seconds: {type: array, items: {type: number, minimum: 1, maximum: 10.5}, minItems: 2, default: [1.25, 2.5, 5, 10]}
      classification:
        type: object
        additionalProperties: false
        properties:
          epochs: {type: integer, minimum: 3, default: 12}
          shuffles: {type: integer, minimum: 1, default: 19}
          passes: {type: integer, minimum: 1, default: 30}
          network_shuffles: {type: integer, minimum: 1, default: 4}

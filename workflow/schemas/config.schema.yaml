# The one home of every setting's default. config/README.md explains them.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  seed: {type: integer, minimum: 0, default: 2016}
  papers:
    type: array
    uniqueItems: true
    items: {enum: &papers [melman_victor, melman_thesis]}
    default: *papers
  cache: {type: string, minLength: 1, default: resources/cache}

  studies:
    type: object
    additionalProperties: false
    properties:
      shown_person: {enum: [sub-01, sub-02, sub-03, sub-04, sub-05], default: sub-02}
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

schema_version: 2
generator:
  name: flat-contracts
  version: 0.1.0
dataset: customers
description: One row for each trade customer.
owner: sales
profile:
  report_version: 1
  null_empty: true
  null_tokens: []
  rows_profiled: 6
source:
  path: examples/customers.csv
  encoding: utf-8
  delimiter: ","
  quote: '"'
  has_header: true
  skip_rows: 0
columns:
  - index: 0
    name: customer_id
    header: Customer ID
    type: integer
    nullable: false
    overrides:
      name: customer_id
    provenance:
      basis: profile
      rows_observed: 6
      null_count: 0
      null_rate:
        num: 0
        den: 6
      overrides:
        - name
  - index: 1
    name: company
    type: string
    nullable: false
    provenance:
      basis: profile
      rows_observed: 6
      null_count: 0
      null_rate:
        num: 0
        den: 6
  - index: 2
    name: country
    type: string
    nullable: false
    pattern: "[A-Z]{2}"
    overrides:
      pattern: "[A-Z]{2}"
    reason: ISO 3166 codes; NA is Namibia, not a null
    provenance:
      basis: profile
      rows_observed: 6
      null_count: 0
      null_rate:
        num: 0
        den: 6
      overrides:
        - pattern
  - index: 3
    name: postcode
    type: string
    nullable: true
    length:
      max: 10
    overrides:
      type: string
      length:
        max: 10
    provenance:
      basis: profile
      rows_observed: 6
      null_count: 1
      null_rate:
        num: 1
        den: 6
      overrides:
        - length
        - type
  - index: 4
    name: signed_up
    type: date
    nullable: false
    provenance:
      basis: profile
      rows_observed: 6
      null_count: 0
      null_rate:
        num: 0
        den: 6
  - index: 5
    name: newsletter
    type: boolean
    nullable: false
    provenance:
      basis: profile
      rows_observed: 6
      null_count: 0
      null_rate:
        num: 0
        den: 6
primary_key:
  - customer_id
guards:
  collapsed_column: true
  duplicate_rows: true
  null_rise: 20%
  ragged_rows: true
  rewritten_column: true
  row_loss: 10%
  stray_values: true

issues:
  - level: info
    code: override_applied
    message: The config sets name.
    column_index: 0
    details:
      fields:
        - name
  - level: info
    code: override_applied
    message: The config sets pattern.
    column_index: 2
    details:
      fields:
        - pattern
  - level: info
    code: override_applied
    message: The config sets length and type.
    column_index: 3
    details:
      fields:
        - length
        - type

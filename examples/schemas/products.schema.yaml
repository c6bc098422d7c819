schema_version: 2
generator:
  name: flat-contracts
  version: 0.1.0
dataset: products
description: The price list, as a German spreadsheet saves it.
owner: purchasing
profile:
  report_version: 1
  null_empty: true
  null_tokens: []
  rows_profiled: 5
source:
  path: examples/products.csv
  encoding: utf-8
  delimiter: ;
  quote: '"'
  has_header: true
  skip_rows: 0
columns:
  - index: 0
    name: sku
    type: string
    nullable: false
    provenance:
      basis: profile
      rows_observed: 5
      null_count: 0
      null_rate:
        num: 0
        den: 5
  - index: 1
    name: name
    type: string
    nullable: false
    unique: true
    overrides:
      unique: true
    provenance:
      basis: profile
      rows_observed: 5
      null_count: 0
      null_rate:
        num: 0
        den: 5
      overrides:
        - unique
  - index: 2
    name: price
    type: number
    nullable: false
    formats:
      - "#.##0,#"
    minimum: 0
    description: In euros, with tax.
    overrides:
      minimum: 0
      description: In euros, with tax.
    provenance:
      basis: profile
      rows_observed: 5
      null_count: 0
      null_rate:
        num: 0
        den: 5
      overrides:
        - description
        - minimum
  - index: 3
    name: weight_kg
    type: number
    nullable: true
    formats:
      - "#.##0,#"
    provenance:
      basis: profile
      rows_observed: 5
      null_count: 1
      null_rate:
        num: 1
        den: 5
  - index: 4
    name: in_stock
    type: boolean
    nullable: false
    formats:
      - Y|N
    provenance:
      basis: profile
      rows_observed: 5
      null_count: 0
      null_rate:
        num: 0
        den: 5
  - index: 5
    name: launched
    type: date
    nullable: false
    formats:
      - d.M.yyyy
    provenance:
      basis: profile
      rows_observed: 5
      null_count: 0
      null_rate:
        num: 0
        den: 5
primary_key:
  - sku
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
    message: The config sets unique.
    column_index: 1
    details:
      fields:
        - unique
  - level: info
    code: override_applied
    message: The config sets description and minimum.
    column_index: 2
    details:
      fields:
        - description
        - minimum

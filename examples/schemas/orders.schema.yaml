schema_version: 2
generator:
  name: flat-contracts
  version: 0.1.0
dataset: orders
description: One file a month.
owner: sales
profile:
  report_version: 1
  null_empty: true
  null_tokens:
    - N/A
  rows_profiled: 9
source:
  path: examples/orders/*.csv
  encoding: utf-8
  delimiter: ","
  quote: '"'
  has_header: true
  skip_rows: 0
columns:
  - index: 0
    name: order_id
    type: integer
    nullable: false
    provenance:
      basis: profile
      rows_observed: 9
      null_count: 0
      null_rate:
        num: 0
        den: 9
  - index: 1
    name: customer_id
    type: integer
    nullable: false
    provenance:
      basis: profile
      rows_observed: 9
      null_count: 0
      null_rate:
        num: 0
        den: 9
  - index: 2
    name: sku
    type: string
    nullable: false
    provenance:
      basis: profile
      rows_observed: 9
      null_count: 0
      null_rate:
        num: 0
        den: 9
  - index: 3
    name: qty
    type: integer
    nullable: false
    minimum: 1
    overrides:
      type: integer
      minimum: 1
    provenance:
      basis: profile
      rows_observed: 9
      null_count: 0
      null_rate:
        num: 0
        den: 9
      overrides:
        - minimum
        - type
  - index: 4
    name: status
    type: string
    nullable: false
    enum:
      - open
      - paid
      - refunded
    overrides:
      enum:
        - open
        - paid
        - refunded
    provenance:
      basis: profile
      rows_observed: 9
      null_count: 0
      null_rate:
        num: 0
        den: 9
      overrides:
        - enum
  - index: 5
    name: placed_at
    type: datetime
    nullable: false
    provenance:
      basis: profile
      rows_observed: 9
      null_count: 0
      null_rate:
        num: 0
        den: 9
  - index: 6
    name: discount
    type: number
    nullable: true
    formats:
      - "#,##0.#%"
    provenance:
      basis: profile
      rows_observed: 9
      null_count: 6
      null_rate:
        num: 6
        den: 9
primary_key:
  - order_id
foreign_keys:
  - columns:
      - customer_id
    references:
      dataset: customers
      columns:
        - customer_id
  - columns:
      - sku
    references:
      dataset: products
      columns:
        - sku
checks:
  - name: discounts are for ten or more
    assert: discount is null or qty >= 10
    tolerate: 1
    reason: One was given by mistake in January 2024
  - name: few refunds
    assert: count(case when status = 'refunded' then 1 end) <= 0.2 * count(*)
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
    message: The config sets minimum and type.
    column_index: 3
    details:
      fields:
        - minimum
        - type
  - level: info
    code: override_applied
    message: The config sets enum.
    column_index: 4
    details:
      fields:
        - enum

import { defineConfig } from "flat-contracts";

export default defineConfig({
  schemaDir: "examples/schemas",
  defaults: { guards: true },
  datasets: {
    customers: {
      path: "examples/customers.csv",
      description: "One row for each trade customer.",
      owner: "sales",
      primaryKey: ["customer_id"],
      overrides: [
        { column: "Customer ID", set: { name: "customer_id" } },
        { column: "country", set: { pattern: "[A-Z]{2}" }, reason: "ISO 3166 codes; NA is Namibia, not a null" },
        { column: "postcode", set: { type: "string", length: { max: 10 } } },
      ],
    },
    products: {
      path: "examples/products.csv",
      description: "The price list, as a German spreadsheet saves it.",
      owner: "purchasing",
      primaryKey: ["sku"],
      overrides: [
        { column: "name", set: { unique: true } },
        { column: "price", set: { minimum: 0, description: "In euros, with tax." } },
      ],
    },
    orders: {
      path: "examples/orders/*.csv",
      description: "One file a month.",
      owner: "sales",
      nullTokens: ["N/A"],
      primaryKey: ["order_id"],
      foreignKeys: [
        { columns: ["customer_id"], references: { dataset: "customers", columns: ["customer_id"] } },
        { columns: ["sku"], references: { dataset: "products", columns: ["sku"] } },
      ],
      overrides: [
        { column: "qty", set: { type: "integer", minimum: 1 } },
        { column: "status", set: { enum: ["open", "paid", "refunded"] } },
      ],
      checks: [
        {
          name: "discounts are for ten or more",
          assert: "discount is null or qty >= 10",
          tolerate: 1,
          reason: "One was given by mistake in January 2024",
        },
        { name: "few refunds", assert: "count(case when status = 'refunded' then 1 end) <= 0.2 * count(*)" },
      ],
    },
  },
});

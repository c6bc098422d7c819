import { test } from "uvu";
import * as assert from "uvu/assert";
import { suggestDeclarations } from "../../src/commands/suggest/suggester.js";
import { sandbox } from "../support/sandbox.js";
import { datasetsOf, suggestFor, table } from "./support.js";

/** A table whose first column counts from 1, and whose others go round 1, 2 and 3, which fit every table. */
const counted = (header: string, rows = 6) =>
  table(header, rows, (at) => header.split(",").map((_, column) => (column === 0 ? at + 1 : (at % 3) + 1)));

const shown = (suggestions) =>
  suggestions
    .filter(({ option }) => option === "foreignKeys")
    .map(({ dataset, sure, value: [{ columns, references }] }) => {
      return `${sure ? "" : "? "}${dataset}.${columns} > ${references.dataset}.${references.columns}`;
    });

/** Each table is `name(header)`. */
async function referencesOf(...tables: string[]) {
  const files = tables.map((each) => each.split(/[()]/)).map(([name, header]) => [`${name}.csv`, counted(header!)]);
  return shown(await suggestFor(Object.fromEntries(files)));
}

// prettier-ignore
const CASES: [why: string, tables: string[], expected: string[]][] = [
  ["plurals", ["categories(id,n)", "people(id,n)", "statuses(id,n)", "shelves(id,n)", "t(id,category_id,person_id,status_id,shelf_id)"],
    ["t.category_id > categories.id", "t.person_id > people.id", "t.status_id > statuses.id", "t.shelf_id > shelves.id"]],
  ["other ways to write a name", ["MediaType(MediaTypeId,n)", "tbl_users(id,n)", "shop(id,n)", "t(id,mediaTypeID,userid,id_shop)"],
    ["t.mediaTypeID > MediaType.MediaTypeId", "t.userid > tbl_users.id", "t.id_shop > shop.id"]],
  ["roles", ["stops(stop_id,n)", "teams(id,n)", "t(id,from_stop_id,home_team_id,team2_id)"],
    ["t.from_stop_id > stops.stop_id", "t.home_team_id > teams.id", "t.team2_id > teams.id"]],
  ["a table's own rows", ["employees(id,manager_id)", "pokemon_species(id,evolves_from_species_id)", "tags(tag_id,parent_id)", "shops(id,manager_id)"],
    ["employees.manager_id > employees.id", "pokemon_species.evolves_from_species_id > pokemon_species.id", "tags.parent_id > tags.tag_id"]],
  ["the longest name", ["types(id,n)", "contest_types(id,n)", "moves(id,type_id,contest_type_id)"],
    ["moves.type_id > types.id", "moves.contest_type_id > contest_types.id"]],
  ["a name that the child's completes", ["item_categories(id,n)", "move_categories(id,n)", "items(id,category_id)"],
    ["items.category_id > item_categories.id"]],
  ["most of a long name", ["move_damage_classes(id,n)", "types(id,damage_class_id)"], ["types.damage_class_id > move_damage_classes.id"]],
  ["only an offer for a table's own row numbers", ["results(resultId,n)", "sprint_results(resultId,n)"],
    ["? sprint_results.resultId > results.resultId"]],
  ["a table, and not its link table", ["roles(id,n)", "user_roles(id,role_id)", "users(id,role_id)"],
    ["user_roles.role_id > roles.id", "users.role_id > roles.id"]],
  ["a table, and not one that extends it", ["moves(id,n)", "move_data(move_id,n)", "t(id,move_id)"],
    ["move_data.move_id > moves.id", "t.move_id > moves.id"]],
  ["a key under another table's name", ["people(playerID,n)", "batting(n,playerID)"], ["batting.playerID > people.playerID"]],
  ["the nearest copy", ["a/routes(route_id,n)", "a/trips(id,route_id)", "b/routes(route_id,n)", "b/trips(id,route_id)", "c/trips(id,route_id)"],
    ["a_trips.route_id > a_routes.route_id", "b_trips.route_id > b_routes.route_id"]],
  ["nothing from small integers alone", ["colors(id,n)", "t(id,owner_id,qty)"], []],
  ["only an offer where names agree in part", ["ticket_statuses(id,n)", "types(id,n)", "ratings(id,n)", "orders(id,status_id,payment_type_id,rating)"],
    ["? orders.status_id > ticket_statuses.id", "? orders.payment_type_id > types.id", "? orders.rating > ratings.id"]],
  ["only an offer where two tables fit", ["stats(id,n)", "game_stats(id,n)", "games(id,stat_id)"], ["? games.stat_id > stats.id"]],
];

for (const [why, tables, expected] of CASES)
  test(`finds ${why}`, async () => assert.equal(await referencesOf(...tables), expected));

test("every value must be there, and no table with a worse name stands in", async () => {
  const files = { "types.csv": counted("id,n"), "moves.csv": counted("id,contest_type_id") };
  assert.equal(shown(await suggestFor({ ...files, "contest_types.csv": counted("id,n", 2) })), []);
  assert.equal(shown(await suggestFor({ ...files, "contest_types.csv": "id,n\n1,1\n2,1\n3,1\n3,1\n" })), []);
});

test("nulls, null tokens, whole floats and text codes do not hide a reference", async () => {
  const files = {
    "countries.csv": "id,code\n1,DE\n2,NA\n3,ZA\n",
    "trees.csv": counted("id,n"),
    "t.csv": "tree_id,old_tree_id,country_code\n1,2.0,DE\nNULL,,NA\n2,3.0,\n",
  };
  const expected = ["t.tree_id > trees.id", "t.old_tree_id > trees.id", "t.country_code > countries.code"];
  assert.equal(shown(await suggestFor(files)), expected);
});

test("of the tables that start with one unique code, the longest is the parent", async () => {
  const players = (rows: number, distinct = rows) => table("playerID,n", rows, (at) => [`p${at % distinct}`, 1]);
  const files = {
    "people.csv": players(8),
    "fame.csv": players(3),
    "awards_players.csv": players(9, 2),
    "batting.csv": players(9, 2),
  };
  const suggestions = await suggestFor(files, {}, { sureOnly: true });
  assert.equal(shown(suggestions), [
    "fame.playerID > people.playerID",
    "awards_players.playerID > people.playerID",
    "batting.playerID > people.playerID",
  ]);
  // Eight rows would be too few for a key, if nothing referred to it.
  assert.equal(
    suggestions.filter(({ option }) => option === "primaryKey").map(({ dataset }) => dataset),
    ["people"],
  );
});

test("a parent that was not asked for is read, and gets no suggestion", async () => {
  const files = { "trees.csv": counted("id,n"), "t.csv": counted("id,tree_id") };
  const suggestions = await suggestDeclarations(sandbox(files).root, datasetsOf(files), { only: ["t"] });
  assert.equal(shown(suggestions), ["t.tree_id > trees.id"]);
  assert.ok(suggestions.every(({ dataset }) => dataset === "t"));
});

test("a large dataset is tried to its last row", async () => {
  const rows = (last: number) => table("id,tree_id,note", 6000, (at) => [at, at < 5999 ? 1 : last, "x".repeat(200)]);
  const found = async (last: number) =>
    shown(await suggestFor({ "trees.csv": counted("id,n"), "t.csv": rows(last) }, {}, { sureOnly: true }));
  assert.equal([await found(6), await found(7)], [["t.tree_id > trees.id"], []]);
});

test.run();

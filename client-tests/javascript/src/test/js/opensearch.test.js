import assert from "node:assert/strict";
import { after, afterEach, beforeEach, test } from "node:test";
import { Client } from "@opensearch-project/opensearch";
import * as shop from "./shop.js";

const { index, ids, hasCheapOffer } = shop;
const client = new Client({ node: process.env.OPENSEARCH_URL });
const search = async (query) => (await client.search({ index, body: { query } })).body;

beforeEach(async () => {
  await client.indices.create({ index, body: shop.definition });
  assert.equal((await client.index({ index, id: "kettle", body: shop.kettle })).body.result, "created");
  assert.equal((await client.helpers.bulk(shop.stock())).successful, 4);
});

afterEach(async () => {
  await client.indices.delete({ index });
  assert.equal((await client.indices.exists({ index })).body, false);
});

after(() => client.close());

test("describes the cluster and the index", async () => {
  assert.equal((await client.ping()).body, true);
  assert.equal((await client.info()).body.version.distribution, "opensearch");
  assert.equal((await client.cluster.health()).body.status, "green");
  assert.equal((await client.indices.getMapping({ index })).body.shop.mappings.properties.kind.type, "join");
  assert.equal((await client.cat.indices({ format: "json" })).body[0]["docs.count"], "5");
});

test("joins in both directions", async () => {
  const products = await search(hasCheapOffer);
  assert.deepEqual(ids(products), ["kettle"]);
  assert.deepEqual(ids(products.hits.hits[0].inner_hits.offer), ["o1"]);
  assert.deepEqual(ids(await search(shop.offersOfLamps)), ["o3"]);
  assert.equal((await client.count({ index, body: { query: shop.offersOfTheKettle } })).body.count, 2);
  const { responses } = (await client.msearch({ body: [{ index }, { size: 0, aggs: shop.totalPrice }] })).body;
  assert.equal(responses[0].aggregations.offers.total.value, 80);
});

test("pages by scroll and by point in time", async () => {
  const sellers = [];
  const body = { size: 1, query: shop.offersOfTheKettle };
  for await (const offer of client.helpers.scrollDocuments({ index, body })) {
    sellers.push(offer.seller);
  }
  assert.deepEqual(sellers.sort(), ["ann", "bob"]);

  const id = (await client.createPit({ index, keep_alive: "1m" })).body.pit_id;
  const page = { pit: { id, keep_alive: "1m" }, sort: ["price"], size: 1 };
  const [first] = (await client.search({ body: page })).body.hits.hits;
  assert.deepEqual(ids((await client.search({ body: { ...page, search_after: first.sort } })).body), ["o2"]);
  assert.equal((await client.deletePit({ body: { pit_id: [id] } })).body.pits[0].successful, true);
});

test("updates and deletes children", async () => {
  await client.update({ index, id: "o3", routing: "lamp", body: { doc: { price: 10 } } });
  assert.equal((await client.get({ index, id: "o3", routing: "lamp" })).body._source.price, 10);
  await client.delete({ index, id: "o1", routing: "kettle", refresh: true });
  await client.indices.refresh({ index });
  assert.equal((await client.deleteByQuery({ index, body: { query: hasCheapOffer } })).body.deleted, 1);
  assert.equal((await client.exists({ index, id: "kettle" })).body, true);
  await assert.rejects(client.get({ index, id: "lamp" }), { statusCode: 404 });
});

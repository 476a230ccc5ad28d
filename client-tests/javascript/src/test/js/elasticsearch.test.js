import assert from "node:assert/strict";
import { after, afterEach, beforeEach, test } from "node:test";
import { Client } from "@elastic/elasticsearch";
import * as shop from "./shop.js";

const { index, ids, hasCheapOffer } = shop;
const client = new Client({ node: process.env.ELASTICSEARCH_URL });

beforeEach(async () => {
  await client.indices.create({ index, ...shop.definition });
  assert.equal((await client.index({ index, id: "kettle", document: shop.kettle })).result, "created");
  assert.equal((await client.helpers.bulk(shop.stock())).successful, 4);
});

afterEach(async () => {
  await client.indices.delete({ index });
  assert.equal(await client.indices.exists({ index }), false);
});

after(() => client.close());

test("describes the cluster and the index", async () => {
  assert.equal(await client.ping(), true);
  assert.match((await client.info()).version.number, /^8\./);
  assert.equal((await client.cluster.health()).status, "green");
  assert.equal((await client.indices.getMapping({ index })).shop.mappings.properties.kind.type, "join");
  assert.equal((await client.cat.indices({ format: "json" }))[0]["docs.count"], "5");
});

test("joins in both directions", async () => {
  const products = await client.search({ index, query: hasCheapOffer });
  assert.deepEqual(ids(products), ["kettle"]);
  assert.deepEqual(ids(products.hits.hits[0].inner_hits.offer), ["o1"]);
  assert.deepEqual(ids(await client.search({ index, query: shop.offersOfLamps })), ["o3"]);
  assert.equal((await client.count({ index, query: shop.offersOfTheKettle })).count, 2);
  const { responses } = await client.msearch({ searches: [{ index }, { size: 0, aggs: shop.totalPrice }] });
  assert.equal(responses[0].aggregations.offers.total.value, 80);
});

test("pages by scroll and by point in time", async () => {
  const sellers = [];
  for await (const offer of client.helpers.scrollDocuments({ index, size: 1, query: shop.offersOfTheKettle })) {
    sellers.push(offer.seller);
  }
  assert.deepEqual(sellers.sort(), ["ann", "bob"]);

  const { id } = await client.openPointInTime({ index, keep_alive: "1m" });
  const page = { pit: { id, keep_alive: "1m" }, sort: ["price"], size: 1 };
  const [first] = (await client.search(page)).hits.hits;
  assert.deepEqual(ids(await client.search({ ...page, search_after: first.sort })), ["o2"]);
  assert.equal((await client.closePointInTime({ id })).succeeded, true);
});

test("updates and deletes children", async () => {
  await client.update({ index, id: "o3", routing: "lamp", doc: { price: 10 } });
  assert.equal((await client.get({ index, id: "o3", routing: "lamp" }))._source.price, 10);
  await client.delete({ index, id: "o1", routing: "kettle", refresh: true });
  await client.indices.refresh({ index });
  assert.equal((await client.deleteByQuery({ index, query: hasCheapOffer })).deleted, 1);
  assert.equal(await client.exists({ index, id: "kettle" }), true);
  await assert.rejects(client.get({ index, id: "lamp" }), { statusCode: 404 });
});

test("is refused by the default dialect before it writes", async () => {
  const node = process.env.OPENSEARCH_URL;
  for (const headers of [{}, { "user-agent": "shop/1.0" }]) {
    const refused = new Client({ node, headers });
    await assert.rejects(refused.index({ index: "refused", document: shop.kettle }), /--dialect elasticsearch-8/);
    await refused.close();
  }
  assert.equal((await fetch(`${node}/refused`)).status, 404);
});

// The index and the queries that the tests of both clients use.

export const index = "shop";

export const definition = {
  settings: { number_of_shards: 2 },
  mappings: {
    properties: {
      name: { type: "text" },
      seller: { type: "keyword" },
      price: { type: "integer" },
      kind: { type: "join", relations: { product: "offer" } },
    },
  },
};

export const kettle = { name: "Steel kettle", kind: "product" };

const offer = (id, parent, seller, price) => ({ id, seller, price, kind: { name: "offer", parent } });

/** The documents other than the kettle, as the options of a client's bulk helper. */
export const stock = () => ({
  datasource: [
    { id: "lamp", name: "Desk lamp", kind: "product" },
    offer("o1", "kettle", "ann", 15),
    offer("o2", "kettle", "bob", 25),
    offer("o3", "lamp", "ann", 40),
  ],
  onDocument: (item) => ({ index: { _index: index, _id: item.id, routing: item.kind.parent } }),
  refreshOnCompletion: index,
});

export const hasCheapOffer = { has_child: { type: "offer", query: { range: { price: { lt: 20 } } }, inner_hits: {} } };
export const offersOfLamps = { has_parent: { parent_type: "product", query: { match: { name: "lamp" } } } };
export const offersOfTheKettle = { parent_id: { type: "offer", id: "kettle" } };
export const totalPrice = { offers: { children: { type: "offer" }, aggs: { total: { sum: { field: "price" } } } } };

export const ids = (result) => result.hits.hits.map((hit) => hit._id).sort();

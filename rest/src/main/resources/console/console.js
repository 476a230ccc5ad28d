import { drawAggregations } from "./aggregations.js";
import { call } from "./api.js";
import { count, element, muted } from "./dom.js";
import { examplesFor, format } from "./examples.js";
import { drawHits, totalOf } from "./hits.js";
import { drawNodes } from "./nodes.js";
import { drawRelations, relationsOf } from "./relations.js";

const POLL_MILLIS = 2000;
const byId = (id) => document.getElementById(id);

let mappings = {};
let searches = 0;
const drawn = new Map();

/** Redraws a part only when its data has changed, so that selections and tooltips survive the polling. */
function update(id, data, draw) {
  const text = JSON.stringify(data);
  if (drawn.get(id) !== text) {
    drawn.set(id, text);
    byId(id).replaceChildren(...draw());
  }
}

async function poll() {
  const outcomes = await Promise.allSettled([showCluster(), showIndices()]);
  const failure = outcomes.find((outcome) => outcome.status === "rejected");
  if (failure) {
    showHealth("unknown", failure.reason.message);
  }
  setTimeout(poll, POLL_MILLIS);
}

function showHealth(status, summary) {
  byId("health").className = `health ${status}`;
  byId("health").textContent = status;
  byId("summary").textContent = summary;
}

async function showCluster() {
  const [health, nodes, copies] = await Promise.all([
    call("GET", "/_cluster/health"),
    call("GET", "/_cat/nodes?format=json&h=name,node.roles,cluster_manager&s=name"),
    call("GET", "/_cat/shards?format=json&h=index,shard,prirep,state,node,unassigned.details&s=index,shard"),
  ]);
  showHealth(health.status, `${count(health.number_of_nodes, "node")}, ${count(health.active_primary_shards, "shard")}`);
  update("nodes", [nodes, copies], () => drawNodes(nodes, copies));
}

async function showIndices() {
  mappings = await call("GET", "/_mapping");
  const names = Object.keys(mappings).sort();
  const trees = names.map((name) => [name, relationsOf(mappings[name].mappings)]);
  update("indices", mappings, () => (names.length ? trees.map(drawIndex) : [muted("None yet. Try: kindred load INDEX FILE")]));

  const chosen = byId("index").value;
  update("index", names, () => names.map((name) => element("option", { value: name }, name)));
  if (names.includes(chosen)) {
    byId("index").value = chosen;
  } else if (names.length) {
    chooseIndex();
  }
}

function drawIndex([name, relations]) {
  const joined = relations.roots.length > 0;
  return element("div", { class: "index" },
    element("h3", {}, name, " ", muted(joined ? `joined by ${relations.field}` : "no relations")),
    joined ? element("div", { class: "diagram" }, drawRelations(relations)) : null);
}

function chooseIndex() {
  const mapping = mappings[byId("index").value].mappings;
  const buttons = [...examplesFor(mapping, relationsOf(mapping))].map(([name, request]) => {
    const click = () => {
      byId("body").value = format(request);
      search();
    };
    return element("button", { type: "button", click }, name);
  });
  byId("examples").replaceChildren(...buttons);
  buttons[0].click();
}

async function search() {
  const index = byId("index").value;
  const turn = ++searches;
  let outcome = "";
  let parts;
  byId("outcome").textContent = "searching";
  try {
    const answer = await call("POST", `/${encodeURIComponent(index || "_all")}/_search`, byId("body").value);
    const relations = relationsOf(mappings[index]?.mappings ?? {});
    const atLeast = answer.hits.total?.relation === "gte" ? "at least " : "";
    outcome = `${atLeast}${count(totalOf(answer.hits), "hit")} in ${answer.took} ms`;
    parts = [
      drawHits(answer.hits.hits, relations),
      ...drawAggregations(answer.aggregations, relations),
      element("details", {}, element("summary", {}, "JSON"), element("pre", {}, JSON.stringify(answer, null, 2))),
    ];
  } catch (failure) {
    parts = [element("p", { class: "error" }, failure.message)];
  }
  if (turn === searches) {
    byId("outcome").textContent = outcome;
    byId("results").replaceChildren(...parts);
  }
}

byId("index").addEventListener("change", chooseIndex);
byId("search").addEventListener("submit", (event) => {
  event.preventDefault();
  search();
});
byId("body").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    search();
  }
});
poll();

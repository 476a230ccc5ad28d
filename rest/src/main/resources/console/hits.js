import { call } from "./api.js";
import { element, muted } from "./dom.js";

/** Hits as trees, with their inner hits as branches. `relations` is the searched index's family tree. */
export function drawHits(hits, relations) {
  return element("ul", { class: "tree" }, hits.map((hit) => branch(hit, relations, hit._index)));
}

export function totalOf(hits) {
  return hits.total?.value ?? hits.total ?? hits.hits.length;
}

function branch(hit, relations, index) {
  const groups = hit.children ? Object.entries(hit.children) : Object.entries(hit.inner_hits ?? {}).map(([name, inner]) => [name, inner.hits]);
  const below = groups.flatMap(([name, group]) => {
    const more = totalOf(group) - group.hits.length;
    const members = group.hits.map((member) => branch(member, relations, index));
    return more > 0 ? [...members, element("li", {}, muted(`${more} more of ${name}`))] : members;
  });
  const item = element("li", {}, line(hit, relations), below.length ? element("ul", {}, below) : null);
  if (!hit.children && !hit._nested && relations.children.has(relationOf(hit, relations))) {
    const click = () => showFamily(item, hit, relations, index);
    item.firstChild.append(element("button", { click, title: "Show all descendants" }, "family"));
  }
  return item;
}

async function showFamily(item, hit, relations, index) {
  const options = new URLSearchParams(Object.entries({ routing: hit._routing, type: hit._type }).filter(([, value]) => value));
  try {
    const family = await call("GET", `/${encodeURIComponent(index)}/_family/${encodeURIComponent(hit._id)}?${options}`);
    item.replaceWith(branch(family, relations, index));
  } catch (failure) {
    item.append(element("p", { class: "error" }, failure.message));
  }
}

function line(hit, relations) {
  const relation = hit._nested?.field ?? relationOf(hit, relations);
  const fields = Object.entries(hit._source ?? {})
    .filter(([name]) => name !== relations.field)
    .map(([name, value]) => [name, typeof value === "object" ? JSON.stringify(value) : String(value)]);
  const rank = hit.sort?.join(", ") ?? hit._score?.toFixed(2);
  return element("div", { class: "hit" },
    relation ? element("span", { class: "relation" }, relation) : null,
    element("span", { class: "id" }, hit._id),
    element("span", { class: "fields", title: fields.map((field) => field.join(": ")).join("\n") },
      fields.flatMap(([name, text]) => [muted(name), text])),
    rank ? muted(rank) : null);
}

function relationOf(hit, relations) {
  const join = relations.field === "_type" ? hit._type : hit._source?.[relations.field];
  return join?.name ?? join;
}

import { element, muted } from "./dom.js";

/** A card for each node with the copies that it holds, and one for the copies that have no node. */
export function drawNodes(nodes, copies) {
  const cards = nodes.map((node) => {
    const roles = node["node.roles"].replace("cluster_manager", node.cluster_manager === "*" ? "leading master" : "master").replaceAll(",", ", ");
    return card(node.name, roles, copies.filter((copy) => copy.node === node.name));
  });
  const homeless = copies.filter((copy) => !nodes.some((node) => node.name === copy.node));
  return homeless.length ? [...cards, card("Unassigned", "point at a copy for the reason", homeless)] : cards;
}

function card(name, note, copies) {
  const rows = [...Map.groupBy(copies, (copy) => copy.index)].map(([index, ofIndex]) =>
    element("div", { class: "row" }, element("span", { class: "index-name" }, index), ofIndex.map(chip)));
  return element("div", { class: "node" }, element("h3", {}, name, " ", muted(note)), rows);
}

function chip(copy) {
  const kind = copy.state !== "STARTED" ? "waiting" : copy.prirep === "p" ? "leader" : "";
  const title = [copy.state.toLowerCase(), copy["unassigned.details"]].filter(Boolean).join(": ");
  return element("span", { class: `copy ${kind}`, title }, copy.shard);
}

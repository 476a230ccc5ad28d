import { shape } from "./dom.js";

const BOX = { width: 100, height: 28, gapX: 36, gapY: 10, chars: 13 };

/** An index's family tree, from its mapping: the field that names a relation, and each relation's children. */
export function relationsOf(mappings) {
  const types = mappings.properties ? [] : Object.entries(mappings);
  for (const mapping of [mappings, ...types.map(([, type]) => type)]) {
    for (const [field, definition] of Object.entries(mapping.properties ?? {})) {
      if (definition.type === "join") {
        const children = Object.entries(definition.relations ?? {}).map(([parent, names]) => [parent, [names].flat()]);
        return withRoots(field, new Map(children));
      }
    }
  }
  const byParent = Map.groupBy(types.filter(([, type]) => type._parent), ([, type]) => type._parent.type);
  return withRoots("_type", new Map([...byParent].map(([parent, entries]) => [parent, entries.map(([name]) => name)])));
}

function withRoots(field, children) {
  const all = [...children.values()].flat();
  return { field, children, roots: [...children.keys()].filter((name) => !all.includes(name)) };
}

/** Parents on the left and children to their right; each leaf has a row, and a parent stands midway along its own. */
export function drawRelations({ children, roots }) {
  const parts = [];
  let rows = 0;
  let columns = 0;

  function place(name, column) {
    const below = (children.get(name) ?? []).map((child) => place(child, column + 1));
    const x = 1 + column * (BOX.width + BOX.gapX);
    const y = below.length ? (below[0].y + below.at(-1).y) / 2 : 1 + BOX.height / 2 + rows++ * (BOX.height + BOX.gapY);
    const bend = x + BOX.width + BOX.gapX / 2;
    columns = Math.max(columns, column + 1);
    parts.push(
      ...below.map((child) => shape("path", { d: `M${x + BOX.width} ${y}C${bend} ${y} ${bend} ${child.y} ${child.x} ${child.y}` })),
      shape("rect", { x, y: y - BOX.height / 2, width: BOX.width, height: BOX.height, rx: 6 }),
      shape("text", { x: x + BOX.width / 2, y }, shorten(name), shape("title", {}, name)));
    return { x, y };
  }

  roots.forEach((root) => place(root, 0));
  const width = columns * (BOX.width + BOX.gapX) - BOX.gapX + 2;
  const height = rows * (BOX.height + BOX.gapY) - BOX.gapY + 2;
  return shape("svg", { width, height, role: "img", "aria-label": "Relations" }, parts);
}

function shorten(name) {
  return name.length > BOX.chars ? `${name.slice(0, BOX.chars - 1)}…` : name;
}

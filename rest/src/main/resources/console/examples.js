const ALL = { match_all: {} };
const LINE_CHARS = 96;

/** Searches that work on an index as it is, made from its relations and fields. The first is the one to open with. */
export function examplesFor(mappings, { field, children, roots }) {
  const examples = new Map();
  const parent = roots.find((root) => children.get(root).length > 0);
  const keyword = firstKeyword(mappings);
  if (parent) {
    const child = children.get(parent)[0];
    const wholeIndex = { global: {}, aggs: { relations: { terms: { field } } } };
    examples.set("Families", { size: 2, query: family(parent, children), aggs: { index: wholeIndex } });
    examples.set("has_child", { query: { has_child: { type: child, min_children: 2, query: ALL, inner_hits: {} } } });
    examples.set("has_parent", { query: { has_parent: { parent_type: parent, query: ALL, inner_hits: {} } } });
    examples.set("Most children", {
      query: { term: { [field]: parent } },
      sort: [{ _count: { order: "desc", children: { type: child } } }],
    });
    examples.set("children aggregation", {
      size: 0,
      aggs: { [child]: { children: { type: child }, aggs: { by_parent: { terms: { field: `${field === "_type" ? "_parent" : field}#${parent}` } } } } },
    });
  }
  examples.set("Everything", keyword ? { query: ALL, aggs: { top: { terms: { field: keyword } } } } : { query: ALL });
  return examples;
}

/** Matches the parents that have a child, with inner hits down every branch. */
function family(relation, children, depth = 0) {
  const joins = (depth < 4 ? children.get(relation) ?? [] : []).map((type) => ({
    has_child: { type, inner_hits: { size: 2 }, query: family(type, children, depth + 1) },
  }));
  if (joins.length === 0) {
    return ALL;
  }
  return depth === 0 && joins.length === 1 ? joins[0] : { bool: depth === 0 ? { should: joins } : { must: ALL, should: joins.length === 1 ? joins[0] : joins } };
}

function firstKeyword(mappings) {
  const found = Object.entries(mappings.properties ?? {}).find(([, definition]) => definition.type === "keyword");
  return found?.[0];
}

/** JSON with each part on one line where it fits. */
export function format(value, indent = "") {
  const isArray = Array.isArray(value);
  if (value === null || typeof value !== "object") {
    return JSON.stringify(value);
  }
  const parts = Object.entries(value).map(([key, item]) => (isArray ? "" : `${JSON.stringify(key)}: `) + format(item, `${indent}  `));
  const [open, close] = isArray ? "[]" : "{}";
  const line = open + parts.join(", ") + close;
  const fits = indent !== "" && !line.includes("\n") && indent.length + line.length <= LINE_CHARS;
  return fits ? line : `${open}\n${parts.map((part) => `${indent}  ${part}`).join(",\n")}\n${indent}${close}`;
}

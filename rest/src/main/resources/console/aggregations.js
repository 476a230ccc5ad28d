import { element, muted } from "./dom.js";
import { drawHits } from "./hits.js";

const NOT_AGGREGATIONS = new Set(["key", "meta", "after_key"]);

/** The aggregations in an answer or in a bucket: buckets as bars, metrics as figures. */
export function drawAggregations(holder, relations) {
  return Object.entries(holder ?? {})
    .filter(([name, result]) => result !== null && typeof result === "object" && !NOT_AGGREGATIONS.has(name))
    .map(([name, result]) => element("div", { class: "aggregation" }, draw(name, result, relations)));
}

function draw(name, result, relations) {
  if (result.buckets) {
    const buckets = Array.isArray(result.buckets)
      ? result.buckets
      : Object.entries(result.buckets).map(([key, bucket]) => ({ key, ...bucket }));
    const most = buckets.reduce((found, bucket) => Math.max(found, bucket.doc_count), 1);
    return [element("h3", {}, name), ...buckets.flatMap((bucket) => [bar(bucket, most), ...drawAggregations(bucket, relations)])];
  }
  if (result.hits) {
    return [element("h3", {}, name), drawHits(result.hits.hits, relations)];
  }
  if ("doc_count" in result) {
    return [muted(`${name} `), result.doc_count.toLocaleString("en"), ...drawAggregations(result, relations)];
  }
  return [muted(`${name} `), "value" in result ? String(result.value_as_string ?? result.value) : JSON.stringify(result)];
}

function bar(bucket, most) {
  const key = bucket.key_as_string ?? (typeof bucket.key === "object" ? JSON.stringify(bucket.key) : String(bucket.key));
  const length = element("div", { class: "bar" });
  length.style.width = `${(100 * bucket.doc_count) / most}%`;
  return element("div", { class: "bucket" },
    element("span", { class: "key", title: key }, key),
    length,
    element("span", { class: "count" }, bucket.doc_count.toLocaleString("en")));
}

/** Calls the REST API of the node that served the page. A failure throws the server's reason. */
export async function call(method, path, body) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(location.origin + path, { method, body, headers });
  const answer = JSON.parse(await response.text(), keepLongIntegers);
  if (!response.ok) {
    throw new Error(answer.error?.reason ?? `HTTP ${response.status}`);
  }
  return answer;
}

function keepLongIntegers(key, value, context) {
  const rounded = Number.isInteger(value) && !Number.isSafeInteger(value);
  return rounded && context ? context.source : value;
}

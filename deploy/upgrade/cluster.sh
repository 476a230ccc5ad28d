# Part of rolling-upgrade: requests to the cluster. Answers come back in variables, not on standard output,
# so that a refusal can end the script and not just a subshell.
# shellcheck shell=bash disable=SC2016,SC2034,SC2154 # jq has $variables too; ours are shared between the parts.

readonly ALLOCATION=cluster.routing.allocation.enable
urls=() ca_file=${KINDRED_CA:-} key_file=${KINDRED_KEY_FILE:-}
curl_options=(--silent --show-error --globoff --connect-timeout 5 --max-time 60 --proto '=http,https')
reply='' nodes='[]' problem=''

connect() {
  local url file
  for file in "$ca_file" "$key_file"; do
    [[ -z $file || -r $file ]] || fail "cannot read $file"
  done
  [[ -z $ca_file ]] || curl_options+=(--cacert "$ca_file")
  if [[ -n $key_file ]]; then
    for url in "${urls[@]}"; do
      [[ $url == https://* ]] || fail "a key is sent only over TLS, and [$url] does not begin with https://"
    done
    # In a file, since other users can see the arguments of a process.
    printf 'Authorization: Bearer %s\n' "$(<"$key_file")" >"$scratch/headers"
    curl_options+=(--header "@$scratch/headers")
  fi
}

# call METHOD PATH [BODY] asks each address in turn, and sets reply, or else fails and sets problem.
call() {
  local url status request=(--request "$1")
  (($# < 3)) || request+=(--header 'Content-Type: application/json' --data-raw "$3")
  problem=''
  for url in "${urls[@]}"; do
    if ! status=$(curl "${curl_options[@]}" "${request[@]}" --output "$scratch/reply" --write-out '%{http_code}' \
      --url "$url$2" 2>"$scratch/error"); then
      problem=${problem:-"$url: $(head -n 1 "$scratch/error")"}
      continue
    fi
    reply=$(<"$scratch/reply")
    problem="$1 $2 answered $status: $reply"
    case $status in
      2??) return ;;
      408 | 429 | 5??) ;;
      *) fail "$problem" ;;
    esac
  done
  return 1
}

# await WHAT COMMAND... repeats a command until it succeeds, and ends the script if the time runs out.
await() {
  local what=$1 deadline=$((SECONDS + timeout_seconds)) next_notice=$((SECONDS + 15))
  shift
  until "$@"; do
    ((SECONDS < deadline)) || fail "gave up waiting for $what after $timeout_seconds seconds: $problem"
    if ((SECONDS >= next_notice)); then
      say "Waiting for $what: $problem"
      next_notice=$((SECONDS + 30))
    fi
    sleep 1
  done
}

# holds CONDITION JSON [JQ_OPTION...]
holds() { jq --exit-status "${@:3}" "$1" <<<"$2" >/dev/null; }

# Sets nodes to those that are up. It fails while the masters have no leader.
list_nodes() {
  call GET '/_cat/nodes?format=json&h=name,ip,version,node.roles,cluster_manager,voter' || return
  nodes=$(jq 'map((.["node.roles"] | split(",")) as $roles | {
    name, version, host: .ip, leader: (.cluster_manager == "*"), voter: (.voter == "true"),
    master: any($roles[]; . == "cluster_manager"),
    data: any($roles[]; . == "data"),
    coordinator: any($roles[]; . == "coordinator")})' <<<"$reply") || fail "cannot read the list of nodes: $reply"
  problem="the masters have no leader"
  holds 'any(.leader)' "$nodes"
}

is_listed() { holds 'any(.name == $name)' "$nodes" --arg name "$1"; }

node_path() { jq --null-input --raw-output --arg name "$1" '"/_nodes/" + ($name | @uri)'; }

# set_allocation JSON_VALUE
set_allocation() { call PUT /_cluster/settings "{\"persistent\": {\"$ALLOCATION\": $1}}"; }

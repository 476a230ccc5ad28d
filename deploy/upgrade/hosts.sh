# Part of rolling-upgrade: nodes on plain hosts, which a command of the operator's replaces.
# shellcheck shell=bash disable=SC2016,SC2034,SC2154 # jq has $variables too; ours are shared between the parts.

replace_command=()

hosts_prepare() {
  ((${#urls[@]})) || misuse "'hosts' needs --url"
  ((${#replace_command[@]})) || misuse "'hosts' needs the command that replaces a node, after --"
  [[ -z $compose_file$compose_project ]] || misuse "--file and --project are for 'compose'"
  command -v -- "${replace_command[0]}" >/dev/null || fail "cannot find the command [${replace_command[0]}]"
  version=$1
}

hosts_begin() { :; }

hosts_is_upgraded() {
  holds 'any(.name == $name and .version == $version)' "$nodes" --arg name "$1" --arg version "$version"
}

hosts_replace() { "${replace_command[@]}" "$1" "$2" "$version"; }

hosts_has_joined() {
  list_nodes || return
  problem=$(jq -r --arg name "$1" '(.[] | select(.name == $name) | "it runs \(.version)") // "it is not up"' <<<"$nodes")
  hosts_is_upgraded "$1"
}

hosts_has_standby() { false; }

hosts_stop_standby() { :; }

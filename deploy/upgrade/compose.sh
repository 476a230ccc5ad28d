# Part of rolling-upgrade: nodes that are services of a Compose project, each named as its service is.
# shellcheck shell=bash disable=SC2034,SC2154 # Variables are shared between the parts.

readonly STANDBY=standby
compose_file='' compose_project=''

compose() { "${compose_command[@]}" "$@" </dev/null; }

compose_prepare() {
  local containers
  [[ $1 =~ ^[A-Za-z0-9][A-Za-z0-9_.:/@-]*$ ]] || misuse "[$1] is not the name of an image"
  ((${#replace_command[@]} == 0)) || misuse "a command after -- is for 'hosts'"
  compose_file=${compose_file:-$here/compose.yaml}
  [[ -f $compose_file ]] || fail "there is no Compose file at $compose_file; name one with --file"
  if docker compose version >/dev/null 2>&1; then
    compose_command=(docker compose)
  else
    command -v docker-compose >/dev/null || fail "it needs Docker Compose"
    compose_command=(docker-compose)
  fi
  compose_command+=("--file=$compose_file" "--profile=$STANDBY" ${compose_project:+"--project-name=$compose_project"})

  # This also pulls the image and proves that it runs, before any node is stopped.
  version=$(docker run --rm --network none "$1" --version) || version=
  [[ $version == "Kindred "* ]] || fail "cannot run Kindred from the image [$1]"
  version=${version#Kindred }
  image_id=$(docker image inspect --format '{{.Id}}' "$1")
  export KINDRED_IMAGE=$1
  services=$(compose config --services)
  containers=$(compose ps --quiet)
  [[ -n $containers ]] || fail "the Compose project has no containers; name it with --project"
  compose_project=$(docker inspect --format '{{index .Config.Labels "com.docker.compose.project"}}' "${containers%%$'\n'*}")
  ((${#urls[@]})) || find_cluster
}

find_cluster() {
  add_url_of "$(container_of coordinator)"
  compose_has_standby && add_url_of "$(container_of "$STANDBY")"
  ((${#urls[@]})) || fail "no coordinator is running; start the standby, or give --url"
  curl_options+=(--noproxy '*')
  ca_file=$scratch/ca.pem key_file=$scratch/admin.key
  compose run --rm -T admin tar -c ca.pem admin.key 2>"$scratch/error" | tar -xm --no-same-owner -C "$scratch" ||
    fail "cannot read the credentials from the service [admin]: $(<"$scratch/error")"
}

# Adds the address that a container's HTTP port is published on, if it has one.
add_url_of() {
  local address url
  address=$(docker port "$1" 9200 2>/dev/null | head -n 1) || true
  url=https://${address/0.0.0.0/127.0.0.1}
  [[ -z $address || " ${urls[*]:-} " == *" $url "* ]] || urls+=("$url")
}

# Asks the engine, since Compose takes seconds to start.
container_of() {
  docker ps --all --quiet --filter "label=com.docker.compose.project=$compose_project" \
    --filter "label=com.docker.compose.service=$1" --filter label=com.docker.compose.oneoff=False
}

# Records the image where Compose looks for it, or the next "up" would go back to a build that may be refused.
compose_begin() {
  local file others=''
  file=$(dirname -- "$compose_file")/.env
  [[ ! -f $file ]] || others=$(sed '/^KINDRED_IMAGE=/d' <"$file")
  printf '%s\n' ${others:+"$others"} "KINDRED_IMAGE=$KINDRED_IMAGE" >"$file"
}

compose_is_upgraded() {
  local container
  grep -qxF -- "$1" <<<"$services" || fail "the node [$1] is not a service of $compose_file"
  container=$(container_of "$1") || fail "cannot list the containers of [$1]"
  [[ -n $container && $(docker inspect --format '{{.Image}}' "$container") == "$image_id" ]] && is_listed "$1"
}

compose_replace() {
  compose up --detach --no-deps --no-build --force-recreate -- "$1" && started=$(container_of "$1")
}

compose_has_joined() {
  if [[ $(docker inspect --format '{{.State.Status}} {{.RestartCount}}' "$started") != "running 0" ]]; then
    docker logs --tail 10 "$started" >&2
    fail "$1 exited after it was started"
  fi
  problem="it is not ready"
  docker exec "$started" kindred-ready >/dev/null 2>&1 && add_url_of "$started"
}

compose_has_standby() { grep -qxF "$STANDBY" <<<"$services"; }

compose_start_standby() {
  say "Starting the standby coordinator"
  compose_replace "$STANDBY" || fail "the standby could not be started"
  await "the standby to join" compose_has_joined "$STANDBY"
}

# A standby that was a node before the upgrade began is the operator's, and stays.
compose_stop_standby() {
  compose_has_standby && [[ -n $(container_of "$STANDBY") ]] || return 0
  holds "all(.nodes[]; .name != \"$STANDBY\")" "$record" || return 0
  say "Stopping the standby coordinator"
  # The masters forget a drained node as soon as it has gone.
  (call POST "/_nodes/$STANDBY/_drain") || true
  compose stop "$STANDBY"
  compose rm --force -v "$STANDBY"
}

package dev.kindred.rest.http;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** One HTTP request. It remembers which parameters a route has read, and whether it read the body. */
public final class RestRequest {
    private final String method;
    private final String rawPath;
    private final Map<String, String> variables;
    private final Parameters parameters;
    private final byte[] body;
    private final String accept;
    private boolean bodyRead;

    RestRequest(
            String method,
            String rawPath,
            Map<String, String> variables,
            Parameters parameters,
            byte[] body,
            String accept) {
        this.method = method;
        this.rawPath = rawPath;
        this.variables = variables;
        this.parameters = parameters;
        this.body = body;
        this.accept = accept;
    }

    public String method() {
        return method;
    }

    /** The decoded value of a variable that the route's pattern has. */
    public String path(String variable) {
        return requireNonNull(variables.get(variable), variable);
    }

    /** The value of a variable that only some of a route's patterns have. */
    public Optional<String> optionalPath(String variable) {
        return Optional.ofNullable(variables.get(variable));
    }

    /** The comma-separated items of a variable; none if the pattern lacks it. */
    public List<String> pathList(String variable) {
        return optionalPath(variable)
                .map(text -> JsonValue.ofText(text, variable).asCommaSeparated())
                .orElse(List.of());
    }

    public Optional<JsonValue> parameter(String name) {
        return parameters.value(name);
    }

    /** Passes on a parameter if it is there, as in {@code read("size", JsonValue::asInt, builder::setSize)}. */
    public <T> void read(String name, Function<JsonValue, T> reader, Consumer<T> setter) {
        parameter(name).map(reader).ifPresent(setter);
    }

    /** A boolean parameter, which is true when it is given with no value. */
    public Optional<Boolean> optionalFlag(String name) {
        return parameters.flag(name);
    }

    /** A boolean parameter that is false by default. */
    public boolean flag(String name) {
        return optionalFlag(name).orElse(false);
    }

    /** The indices of {@code {index}}, with the parameters that say how to resolve them. */
    public IndexSelector indices() {
        parameter("expand_wildcards").ifPresent(RestRequest::checkExpandWildcards);
        return IndexSelector.newBuilder()
                .addAllNames(pathList("index"))
                .setIgnoreUnavailable(flag("ignore_unavailable"))
                .setRequireMatch(!optionalFlag("allow_no_indices").orElse(true))
                .build();
    }

    /** No index is closed or hidden, so a pattern matches the same whichever states go with "open". */
    public static void checkExpandWildcards(JsonValue value) {
        List<String> states = value.asCommaSeparated();
        if (!Set.of("open", "closed", "hidden", "all").containsAll(states)
                || !(states.contains("open") || states.contains("all"))) {
            throw KindredException.unsupported("[expand_wildcards=" + String.join(",", states)
                    + "]: every index is open, so it must have [open] or [all]");
        }
    }

    /** The {@code timeout} or {@code cluster_manager_timeout} of a route that waits, as the deadline of its calls. */
    public void applyTimeouts() {
        parameters.applyTimeouts();
    }

    /** Whether the Accept header names a media type. A wildcard does not count. */
    public boolean accepts(String mediaType) {
        return accept.contains(mediaType);
    }

    public boolean hasBody() {
        return body.length > 0;
    }

    /** The body, decompressed and not copied. Nothing reuses the array, so slices of it may be kept. */
    public byte[] body() {
        bodyRead = true;
        return body;
    }

    /** The body as an object; an empty one if there is no body. */
    public JsonObject json() {
        return Json.parse(body()).asObject();
    }

    /** Lets a route read this request, and refuses whatever it did not read. */
    Route.Call prepare(Route route) {
        Route.Call call = route.prepare(this);
        refuseUnread();
        return call;
    }

    private void refuseUnread() {
        parameters.firstUnread().ifPresent(name -> {
            throw KindredException.unsupported("the parameter [" + name + "] on [" + method + " " + rawPath + "]");
        });
        if (!bodyRead && hasBody() && !json().value().node().isEmpty()) {
            throw KindredException.illegalArgument("[" + method + " " + rawPath + "] does not take a body");
        }
    }
}

package dev.kindred.rest.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexStates;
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
    private final Warnings warnings = new Warnings();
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
        this.body = body.length == 0 && method.equals("GET") ? bodyInUrl(parameters) : body;
        this.accept = accept;
    }

    /** Clients that cannot send a body with GET put it in the parameter {@code source}. */
    private static byte[] bodyInUrl(Parameters parameters) {
        Optional<JsonValue> source = parameters.value("source");
        if (source.isEmpty()) {
            return new byte[0];
        }
        JsonValue type = parameters
                .value("source_content_type")
                .orElseThrow(() -> KindredException.illegalArgument("[source] requires [source_content_type]"));
        if (!type.asString().contains("json")) {
            throw type.expected("a JSON media type");
        }
        return source.get().asString().getBytes(UTF_8);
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

    /** Accepts parameters that have no effect, if their values are well formed. */
    public void accept(Hint... hints) {
        for (Hint hint : hints) {
            parameters.accept(hint);
        }
    }

    /** Accepts a parameter only with the value that describes what Kindred always does. */
    public void acceptOnly(String name, String always) {
        parameter(name)
                .map(JsonValue::asString)
                .filter(value -> !value.equals(always))
                .ifPresent(value -> {
                    throw KindredException.unsupported("[" + name + "] with any value but [" + always + "]");
                });
    }

    /** The indices of {@code {index}}, with the parameters that say how to resolve them. */
    public IndexSelector indices() {
        return indices(IndexSelector.newBuilder());
    }

    /** Like {@link #indices()}, for a route whose patterns match more than the open, visible indices by default. */
    public IndexSelector indices(String defaultStates) {
        return indices(
                IndexSelector.newBuilder().setExpand(readStates(JsonValue.ofText(defaultStates, "expand_wildcards"))));
    }

    private IndexSelector indices(IndexSelector.Builder selector) {
        read("expand_wildcards", RestRequest::readStates, selector::setExpand);
        accept(Hint.IGNORE_THROTTLED);
        return selector.addAllNames(pathList("index"))
                .setIgnoreUnavailable(flag("ignore_unavailable"))
                .setRequireMatch(!optionalFlag("allow_no_indices").orElse(true))
                .build();
    }

    /** Reads {@code expand_wildcards}. */
    public static IndexStates readStates(JsonValue value) {
        List<String> states = value.asCommaSeparated();
        if (!Set.of("open", "closed", "hidden", "all", "none").containsAll(states)) {
            throw value.expected("some of [all, closed, hidden, none, open]");
        }
        boolean all = states.contains("all");
        return IndexStates.newBuilder()
                .setOpen(all || states.contains("open"))
                .setClosed(all || states.contains("closed"))
                .setHidden(all || states.contains("hidden"))
                .build();
    }

    /** The parameters of every route that reads the cluster state: its timeouts, and {@code local}. */
    public void readsClusterState() {
        applyTimeouts();
        accept(Hint.LOCAL);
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
        Route.Call call = warnings.gather(() -> route.prepare(this));
        refuseUnread();
        return call;
    }

    Warnings warnings() {
        return warnings;
    }

    private void refuseUnread() {
        if (!parameters.wasRead("format")) {
            acceptOnly("format", "json");
        }
        parameters.firstUnread().ifPresent(name -> {
            throw KindredException.unsupported("the parameter [" + name + "] on [" + method + " " + rawPath + "]");
        });
        if (!bodyRead && hasBody() && !json().value().node().isEmpty()) {
            throw KindredException.illegalArgument("[" + method + " " + rawPath + "] does not take a body");
        }
    }
}

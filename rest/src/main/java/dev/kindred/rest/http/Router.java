package dev.kindred.rest.http;

import dev.kindred.proto.errors.KindredException;
import io.grpc.Channel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Finds the route for a method and a path.
 *
 * <p>A literal segment wins over a variable. Two variables never match a segment that starts with an underscore, so
 * that a mistyped endpoint is not taken for a name: {@code {index}}, except for {@code _all}, and {@code {type}}.
 */
public final class Router {
    private final Step root = new Step();
    private final List<String> endpoints = new ArrayList<>();

    /** The routes of a path by method, and the values that it gives their variables. */
    record Match(Map<String, Route> routes, Map<String, String> variables) {}

    private static final class Step {
        final Map<String, Step> literals = new HashMap<>();
        final Map<String, Step> variables = new LinkedHashMap<>();
        final Map<String, Route> routes = new TreeMap<>();
    }

    /**
     * Adds a route, as in {@code add("GET POST", SearchRoutes::search, "/_search", "/{index}/_search")}.
     *
     * @param methods separated by spaces
     */
    public void add(String methods, Route route, String... patterns) {
        for (String pattern : patterns) {
            Step step = root;
            for (String segment : split(pattern)) {
                step = segment.startsWith("{")
                        ? step.variables.computeIfAbsent(segment.substring(1, segment.length() - 1), name -> new Step())
                        : step.literals.computeIfAbsent(segment, name -> new Step());
            }
            for (String method : methods.split(" ")) {
                if (step.routes.put(method, route) != null) {
                    throw new IllegalStateException("two routes for " + method + " " + pattern);
                }
                endpoints.add(method + " " + pattern);
            }
        }
    }

    /** Every method and pattern, as in {@code GET /{index}/_search}. */
    public List<String> endpoints() {
        return List.copyOf(endpoints);
    }

    /** Serves a request with no HTTP server, for a program that has a gRPC channel. Failures are thrown. */
    public RestResponse call(Channel api, String method, String pathAndQuery, byte[] body) {
        String[] parts = pathAndQuery.split("\\?", 2);
        Parameters parameters = new Parameters(parts.length > 1 ? parts[1] : null);
        OutputOptions output = OutputOptions.read(parameters);
        for (Match match : match(parts[0])) {
            Route route = match.routes().get(method);
            if (route != null) {
                return output.apply(
                        new RestRequest(method, parts[0], match.variables(), parameters, body, RestResponse.JSON)
                                .prepare(route)
                                .run(api));
            }
        }
        throw KindredException.unsupported("[" + method + " " + parts[0] + "]");
    }

    /** The patterns that fit a path which is still percent-encoded, the most literal first. */
    List<Match> match(String rawPath) {
        List<Match> matches = new ArrayList<>(2);
        collect(root, split(rawPath).stream().map(PercentEncoding::decode).toList(), 0, Map.of(), matches);
        return matches;
    }

    private static void collect(
            Step step, List<String> segments, int depth, Map<String, String> bound, List<Match> matches) {
        if (depth == segments.size()) {
            if (!step.routes.isEmpty()) {
                matches.add(new Match(step.routes, bound));
            }
            return;
        }
        String segment = segments.get(depth);
        Step literal = step.literals.get(segment);
        if (literal != null) {
            collect(literal, segments, depth + 1, bound, matches);
        }
        step.variables.forEach((name, next) -> {
            if (accepts(name, segment)) {
                Map<String, String> more = new HashMap<>(bound);
                more.put(name, segment);
                collect(next, segments, depth + 1, more, matches);
            }
        });
    }

    private static boolean accepts(String variable, String segment) {
        return switch (variable) {
            case "index" -> !segment.startsWith("_") || segment.equals("_all");
            case "type" -> !segment.startsWith("_");
            default -> true;
        };
    }

    private static List<String> split(String path) {
        return Arrays.stream(path.split("/"))
                .filter(segment -> !segment.isEmpty())
                .toList();
    }
}

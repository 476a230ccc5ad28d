package dev.kindred.rest.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.proto.names.Wildcards;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** The {@code filter_path} parameter: keeps, or with a leading "-" drops, the parts of an answer that paths name. */
final class PathFilter {
    private static final Pattern UNESCAPED_DOT = Pattern.compile("(?<!\\\\)\\.");

    private final Set<List<String>> includes = new HashSet<>();
    private final Set<List<String>> excludes = new HashSet<>();

    PathFilter(List<String> paths) {
        for (String path : paths) {
            boolean excluded = path.startsWith("-");
            List<String> steps = UNESCAPED_DOT
                    .splitAsStream(excluded ? path.substring(1) : path)
                    .map(step -> step.replace("\\.", "."))
                    .toList();
            (excluded ? excludes : includes).add(steps);
        }
    }

    /** Removes from the tree what the filter does not keep. */
    void apply(JsonNode answer) {
        if (!excludes.isEmpty()) {
            prune(answer, excludes, false);
        }
        if (!includes.isEmpty()) {
            prune(answer, includes, true);
        }
    }

    /** Returns whether anything is left of the node. */
    private static boolean prune(JsonNode node, Set<List<String>> paths, boolean keepMatches) {
        if (paths.contains(List.<String>of())) {
            return keepMatches;
        }
        if (paths.isEmpty() || !node.isContainerNode()) {
            return !keepMatches;
        }
        if (node instanceof ObjectNode object) {
            object.properties().removeIf(field -> !prune(field.getValue(), below(paths, field.getKey()), keepMatches));
        } else if (node instanceof ArrayNode array) {
            array.removeIf(item -> !prune(item, paths, keepMatches));
        }
        return !node.isEmpty();
    }

    /** What remains of the paths that lead through a key. */
    private static Set<List<String>> below(Set<List<String>> paths, String key) {
        Set<List<String>> remaining = new HashSet<>();
        for (List<String> path : paths) {
            int at = 0;
            while (at < path.size() - 1 && path.get(at).equals("**")) {
                remaining.add(List.copyOf(path.subList(at++, path.size())));
            }
            if (Wildcards.matches(path.get(at), key)) {
                remaining.add(List.copyOf(path.subList(at + 1, path.size())));
            }
        }
        return remaining;
    }
}

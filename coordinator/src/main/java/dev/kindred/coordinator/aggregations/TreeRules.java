package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.aggregations.Requests;
import dev.kindred.schema.aggregations.Role;
import dev.kindred.schema.values.Values;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Checks how aggregations are named and nested. The options of each are checked by its reducer. */
final class TreeRules {
    /** A result nests three messages a level, and protobuf's parsers stop at a hundred. */
    private static final int MAX_DEPTH = 20;

    private static final int MAX_AGGREGATIONS = 2_000;
    private static final int MAX_NAME_CHARS = 1_000;

    private final Deque<Aggregation> enclosing = new ArrayDeque<>();
    private int count;

    private TreeRules() {}

    static void check(List<Aggregation> aggregations) {
        new TreeRules().checkSiblings(aggregations);
    }

    private void checkSiblings(List<Aggregation> siblings) {
        count += siblings.size();
        if (count > MAX_AGGREGATIONS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a search may have at most " + MAX_AGGREGATIONS + " aggregations");
        }
        if (!siblings.isEmpty() && enclosing.size() >= MAX_DEPTH) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "aggregations may be nested at most " + MAX_DEPTH + " deep");
        }
        Set<String> names = new HashSet<>();
        for (Aggregation aggregation : siblings) {
            checkName(aggregation);
            require(names.add(aggregation.getName()), aggregation, "has the same name as a sibling");
            checkPlace(aggregation);
            enclosing.push(aggregation);
            checkSiblings(aggregation.getAggregationsList());
            enclosing.pop();
        }
    }

    private static void checkName(Aggregation aggregation) {
        String name = aggregation.getName();
        require(
                !name.isEmpty() && name.length() <= MAX_NAME_CHARS,
                aggregation,
                "needs a name of 1 to " + MAX_NAME_CHARS + " characters");
        require(
                name.chars().noneMatch(c -> c == '[' || c == ']' || c == '>'),
                aggregation,
                "must not have '[', ']' or '>' in its name");
    }

    private void checkPlace(Aggregation aggregation) {
        Role role = Role.of(aggregation);
        require(
                role.hasBuckets() || aggregation.getAggregationsCount() == 0,
                aggregation,
                "has no buckets, so it cannot hold aggregations");
        if (!aggregation.getScope().isEmpty()) {
            require(enclosing.isEmpty(), aggregation, "has a [scope], which only a top-level aggregation may have");
            require(
                    !aggregation.hasGlobal() && !role.isPipeline(),
                    aggregation,
                    "does not read the matches, so it cannot have a [scope]");
        }
        Aggregation parent = enclosing.isEmpty() ? Aggregation.getDefaultInstance() : enclosing.peek();
        switch (aggregation.getKindCase()) {
            case GLOBAL -> require(enclosing.isEmpty(), aggregation, "is [global], so it must be at the top level");
            case REVERSE_NESTED ->
                require(
                        enclosing.stream().anyMatch(Aggregation::hasNested),
                        aggregation,
                        "is [reverse_nested], so it must be inside a [nested] aggregation");
            case COMPOSITE ->
                require(
                        enclosing.stream().allMatch(outer -> Role.of(outer) == Role.LONE_BUCKET),
                        aggregation,
                        "is [composite], so it cannot be inside an aggregation with many buckets");
            case BUCKET_SORT ->
                require(
                        !enclosing.isEmpty() && Role.of(parent) == Role.MANY_BUCKETS,
                        aggregation,
                        "must be directly inside an aggregation with many buckets");
            case CUMULATIVE_SUM, DERIVATIVE ->
                require(
                        fillsGaps(parent),
                        aggregation,
                        "must be directly inside a [histogram] or [date_histogram] whose [min_doc_count] is 0");
            default -> {}
        }
    }

    private static boolean fillsGaps(Aggregation aggregation) {
        return (aggregation.hasHistogram() || aggregation.hasDateHistogram())
                && Requests.histogramOptionsOf(aggregation).getMinDocCount() == 0;
    }

    private static void require(boolean rule, Aggregation aggregation, String problem) {
        if (!rule) {
            throw KindredException.illegalArgument(
                    "the aggregation " + Values.quote(aggregation.getName()) + " " + problem);
        }
    }
}

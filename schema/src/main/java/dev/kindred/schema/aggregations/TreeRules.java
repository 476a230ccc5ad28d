package dev.kindred.schema.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Checks how aggregations are named and nested. The options of each are checked by its own class. */
public final class TreeRules {
    /** A result nests three messages a level, and protobuf's parsers stop at a hundred. */
    private static final int MAX_DEPTH = 20;

    private static final int MAX_AGGREGATIONS = 2_000;
    private static final int MAX_NAME_CHARS = 1_000;

    private final List<AggregationSpec> enclosing = new ArrayList<>();
    private int count;

    private TreeRules() {}

    public static void check(List<AggregationSpec> aggregations) {
        new TreeRules().checkSiblings(aggregations);
    }

    private void checkSiblings(List<AggregationSpec> siblings) {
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
        for (AggregationSpec aggregation : siblings) {
            checkName(aggregation);
            aggregation.requireThatIt(names.add(aggregation.name()), "has the same name as a sibling");
            checkPlace(aggregation);
            enclosing.addFirst(aggregation);
            checkSiblings(aggregation.children());
            enclosing.removeFirst();
        }
    }

    private static void checkName(AggregationSpec aggregation) {
        String name = aggregation.name();
        aggregation.requireThatIt(
                !name.isEmpty() && name.length() <= MAX_NAME_CHARS,
                "needs a name of 1 to " + MAX_NAME_CHARS + " characters");
        aggregation.requireThatIt(
                name.chars().noneMatch(c -> c == '[' || c == ']' || c == '>'),
                "must not have '[', ']' or '>' in its name");
    }

    private void checkPlace(AggregationSpec aggregation) {

        aggregation.requireThatIt(
                aggregation.hasBuckets() || aggregation.request().getAggregationsCount() == 0,
                "has no buckets, so it cannot hold aggregations");
        if (!aggregation.request().getScope().isEmpty()) {
            aggregation.requireThatIt(
                    enclosing.isEmpty(), "has a [scope], which only a top-level aggregation may have");
            aggregation.requireThatIt(
                    aggregation.readsMatches(), "does not read the matches, so it cannot have a [scope]");
        }
        aggregation.checkPlace(enclosing);
    }
}

package dev.kindred.routing.catalog;

import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.Query;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An index that a search addresses, with what the aliases that led to it impose.
 *
 * @param filter restricts the hits
 * @param joinFilter restricts the far side of every join, inner hits and join aggregations
 * @param routing the only routings to search; empty means all
 */
public record IndexTarget(
        IndexMetadata index,
        @Nullable Query filter,
        @Nullable Query joinFilter,
        Set<String> routing) {

    public static IndexTarget whole(IndexMetadata index) {
        return new IndexTarget(index, null, null, Set.of());
    }

    static IndexTarget through(IndexMetadata index, Alias alias) {
        Query filter = alias.hasFilter() ? alias.getFilter() : null;
        return new IndexTarget(
                index, filter, alias.getFilterJoins() ? filter : null, Set.copyOf(alias.getSearchRoutingList()));
    }

    /** The shards to search, in order, given the routings that the request itself names. */
    public List<ShardId> shards(Collection<String> requested) {
        if (routing.isEmpty() && requested.isEmpty()) {
            return index.shardIds();
        }
        return (routing.isEmpty() ? requested : routing)
                .stream()
                        .filter(value -> requested.isEmpty() || requested.contains(value))
                        .map(value -> index.shardId(index.shardOf(value)))
                        .distinct()
                        .sorted()
                        .toList();
    }

    /** What several ways to the same index show together. */
    static IndexTarget union(List<IndexTarget> ways) {
        if (ways.size() == 1) {
            return ways.getFirst();
        }
        boolean unrouted = ways.stream().anyMatch(way -> way.routing.isEmpty());
        return new IndexTarget(
                ways.getFirst().index,
                anyOf(ways, IndexTarget::filter),
                anyOf(ways, IndexTarget::joinFilter),
                unrouted
                        ? Set.of()
                        : ways.stream().flatMap(way -> way.routing.stream()).collect(Collectors.toUnmodifiableSet()));
    }

    private static @Nullable Query anyOf(List<IndexTarget> ways, Function<IndexTarget, @Nullable Query> part) {
        BoolQuery.Builder any = BoolQuery.newBuilder();
        for (IndexTarget way : ways) {
            Query filter = part.apply(way);
            if (filter == null) {
                return null;
            }
            any.addShould(filter);
        }
        return Query.newBuilder().setBool(any).build();
    }
}

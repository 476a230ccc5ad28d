package dev.kindred.coordinator.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Ints;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ShardAllocation;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Which shards and copies a read may use, and in what order: the {@code preference} of a request. */
public final class Preference {
    /** Any copy, the least busy first. */
    public static final Preference ANY = new Preference("", Set.of(), Kind.ANY, "");

    private static final String SHARDS = "_shards:";
    private static final int MAX_CHARS = 10_000;

    private enum Kind {
        ANY,
        LOCAL,
        ONLY_LOCAL,
        PRIMARY,
        PRIMARY_FIRST,
        REPLICA,
        REPLICA_FIRST,
        ONLY_NODES,
        PREFER_NODES,
        CUSTOM
    }

    private final String text;
    private final Set<Integer> shards;
    private final Kind kind;
    private final String argument;

    private Preference(String text, Set<Integer> shards, Kind kind, String argument) {
        this.text = text;
        this.shards = shards;
        this.kind = kind;
        this.argument = argument;
    }

    /** Reads a preference as OpenSearch spells it. The empty string is {@link #ANY}. */
    public static Preference parse(String text) {
        if (text.length() > MAX_CHARS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "[preference] may have at most " + MAX_CHARS + " characters");
        }
        Set<Integer> shards = Set.of();
        String copies = text;
        if (text.startsWith(SHARDS)) {
            int bar = text.indexOf('|');
            shards = shardNumbers(text.substring(SHARDS.length(), bar < 0 ? text.length() : bar));
            copies = bar < 0 ? "" : text.substring(bar + 1);
        }
        if (!copies.startsWith("_")) {
            return new Preference(text, shards, copies.isEmpty() ? Kind.ANY : Kind.CUSTOM, copies);
        }
        int colon = copies.indexOf(':');
        Kind kind = kindOf(colon < 0 ? copies : copies.substring(0, colon + 1));
        return new Preference(text, shards, kind, copies.substring(colon + 1));
    }

    /** False for a shard that {@code _shards:} leaves out. A search skips those. */
    public boolean includesShard(int number) {
        return shards.isEmpty() || shards.contains(number);
    }

    /** Narrows and reorders a shard's copies, which come least busy first. */
    List<ClusterMember> order(List<ClusterMember> copies, ShardAllocation shard, ClusterState state, String localId) {
        Predicate<ClusterMember> local = node -> node.id().equals(localId);
        Predicate<ClusterMember> leader = node -> shard.isLedBy(node.id());
        Predicate<ClusterMember> named =
                node -> new NodeFilter(Splitter.on(',').splitToList(argument)).picks(node, state, localId);
        return switch (kind) {
            case ANY -> copies;
            case LOCAL -> first(copies, local);
            case ONLY_LOCAL -> only(copies, local);
            case PRIMARY -> only(copies, leader);
            case PRIMARY_FIRST -> first(copies, leader);
            case REPLICA -> only(copies, leader.negate());
            case REPLICA_FIRST -> first(copies, leader.negate());
            case ONLY_NODES -> only(copies, named);
            case PREFER_NODES -> first(copies, named);
            case CUSTOM ->
                copies.stream()
                        .sorted(Comparator.comparingInt(node -> rank(shard.id(), node)))
                        .toList();
        };
    }

    /** Whether an election can change which copies are allowed. */
    boolean followsLeader() {
        return kind == Kind.PRIMARY;
    }

    @Override
    public String toString() {
        return text;
    }

    /** Rendezvous hashing: a string keeps its copy whichever other copies come and go. */
    private int rank(ShardId shard, ClusterMember node) {
        return Hashing.murmur3_32_fixed()
                .hashString(argument + shard.shard() + node.id(), UTF_8)
                .asInt();
    }

    private static List<ClusterMember> only(List<ClusterMember> copies, Predicate<ClusterMember> wanted) {
        return copies.stream().filter(wanted).toList();
    }

    private static List<ClusterMember> first(List<ClusterMember> copies, Predicate<ClusterMember> wanted) {
        return copies.stream()
                .sorted(Comparator.comparing(node -> !wanted.test(node)))
                .toList();
    }

    private static Kind kindOf(String word) {
        return switch (word) {
            case "_local" -> Kind.LOCAL;
            case "_only_local" -> Kind.ONLY_LOCAL;
            case "_primary" -> Kind.PRIMARY;
            case "_primary_first" -> Kind.PRIMARY_FIRST;
            case "_replica" -> Kind.REPLICA;
            case "_replica_first" -> Kind.REPLICA_FIRST;
            case "_only_nodes:" -> Kind.ONLY_NODES;
            case "_prefer_nodes:" -> Kind.PREFER_NODES;
            default ->
                throw KindredException.illegalArgument(
                        "no preference is called [" + word + "]; a custom string must not start with an underscore");
        };
    }

    private static Set<Integer> shardNumbers(String list) {
        Set<Integer> numbers = new HashSet<>();
        for (String item : Splitter.on(',').trimResults().split(list)) {
            Integer number = Ints.tryParse(item);
            if (number == null || number < 0) {
                throw KindredException.illegalArgument(
                        "the preference [_shards] takes shard numbers, not [" + item + "]");
            }
            numbers.add(number);
        }
        return numbers;
    }
}

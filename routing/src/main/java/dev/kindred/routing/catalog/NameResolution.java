package dev.kindred.routing.catalog;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexStates;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Turns the names, aliases, patterns and exclusions of a request into indices. */
final class NameResolution {
    /** Each pattern is tried on every index. */
    private static final int MAX_NAMES = 10_000;

    private NameResolution() {}

    /** The indices that a destructive request names. It may not reach them through an alias. */
    static List<IndexMetadata> concrete(Catalog catalog, IndexSelector selector) {
        if (selector.getNamesCount() == 0) {
            throw KindredException.illegalArgument("the request names no index");
        }
        return resolve(catalog, selector, IndexUse.CHANGE, false).stream()
                .map(IndexTarget::index)
                .toList();
    }

    static List<IndexTarget> resolve(Catalog catalog, IndexSelector selector, IndexUse use, boolean followAliases) {
        IndexStates states = use.statesOf(selector);
        Set<String> spelledOut = Set.copyOf(selector.getNamesList());
        Map<String, List<IndexTarget>> ways = new TreeMap<>();
        for (String name : expand(catalog, selector, use, followAliases)) {
            List<IndexTarget> found = catalog.findIndex(name)
                    .map(index -> List.of(IndexTarget.whole(index)))
                    .orElseGet(() -> catalog.membersOf(name).stream()
                            .map(member -> IndexTarget.through(member.index(), member.alias()))
                            .toList());
            if (found.isEmpty() && !selector.getIgnoreUnavailable()) {
                throw Catalog.notFound(name);
            }
            if (!followAliases && catalog.aliasNames().contains(name)) {
                throw KindredException.illegalArgument("[" + name + "] is an alias; name its indices instead");
            }
            for (IndexTarget way : found) {
                IndexMetadata index = way.index();
                boolean unavailable = index.isClosed() && use.needsOpen() && selector.getIgnoreUnavailable();
                if (!unavailable && (spelledOut.contains(name) || isIn(states, index))) {
                    ways.computeIfAbsent(index.name(), added -> new ArrayList<>())
                            .add(way);
                }
            }
        }
        if (ways.isEmpty() && selector.getRequireMatch()) {
            throw Catalog.notFound(String.join(",", selector.getNamesList()));
        }
        List<IndexTarget> targets =
                ways.values().stream().map(IndexTarget::union).toList();
        for (IndexTarget target : targets) {
            switch (use) {
                case SEARCH -> IndexBlocks.checkRead(target.index());
                case MAINTAIN -> IndexBlocks.checkOpen(target.index());
                case DESCRIBE -> IndexBlocks.checkDescribe(target.index());
                case CHANGE, OVERSEE -> {}
            }
        }
        return targets;
    }

    static Set<String> expand(Catalog catalog, IndexSelector selector, IndexUse use, boolean followAliases) {
        if (selector.getNamesCount() > MAX_NAMES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a request may list at most " + MAX_NAMES + " indices");
        }
        Set<String> names = new LinkedHashSet<>();
        Set<String> within = Set.copyOf(selector.getWithinList());
        boolean afterPattern = false;
        for (String given : selector.getNamesCount() == 0 ? List.of("*") : selector.getNamesList()) {
            String name = given.equals("_all") ? "*" : given;
            if (afterPattern && name.startsWith("-")) {
                names.removeIf(included -> Wildcards.matches(name.substring(1), included));
            } else if (Wildcards.isPattern(name)) {
                afterPattern = true;
                List<String> matches = matching(catalog, name, use.statesOf(selector), followAliases)
                        .filter(match -> within.isEmpty() || within.contains(match))
                        .toList();
                if (matches.isEmpty() && selector.getRequireMatch()) {
                    throw Catalog.notFound(name);
                }
                names.addAll(matches);
            } else {
                names.add(name);
            }
        }
        return names;
    }

    private static Stream<String> matching(Catalog catalog, String pattern, IndexStates states, boolean followAliases) {
        boolean withHidden = states.getHidden() || pattern.startsWith(".");
        Stream<String> indices = catalog.indices().stream()
                .filter(index ->
                        isIn(states, index) && (withHidden || !index.settings().getHidden()))
                .map(IndexMetadata::name);
        // "*" already matches every index. Matching aliases too could only bring back an excluded index.
        Stream<String> aliases = followAliases && !pattern.equals("*")
                ? catalog.aliasNames().stream()
                        .filter(alias -> withHidden
                                || !catalog.membersOf(alias).getFirst().alias().getIsHidden())
                : Stream.empty();
        return Stream.concat(indices, aliases).filter(name -> Wildcards.matches(pattern, name));
    }

    private static boolean isIn(IndexStates states, IndexMetadata index) {
        return index.isClosed() ? states.getClosed() : states.getOpen();
    }
}

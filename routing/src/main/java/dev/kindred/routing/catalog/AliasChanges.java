package dev.kindred.routing.catalog;

import com.google.common.collect.Maps;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.AliasNames;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.AliasAction;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.UpdateAliasesRequest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Decides changes to aliases. The rules are checked on the outcome, so that one request can swap names. */
final class AliasChanges {
    private static final int MAX_ACTIONS = 10_000;

    private AliasChanges() {}

    static Catalog update(Catalog catalog, UpdateAliasesRequest request) {
        if (request.getActionsCount() == 0) {
            throw KindredException.illegalArgument("the request has no alias action");
        }
        if (request.getActionsCount() > MAX_ACTIONS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a request may have at most " + MAX_ACTIONS + " alias actions");
        }
        // Names are resolved against the catalog as it was, whatever earlier actions did.
        Map<IndexMetadata, SortedMap<String, Alias>> edited = new LinkedHashMap<>();
        Set<IndexMetadata> removed = new HashSet<>();
        List<String> missing = new ArrayList<>();
        for (AliasAction action : request.getActionsList()) {
            List<IndexMetadata> indices = NameResolution.concrete(
                    catalog,
                    IndexSelector.newBuilder()
                            .addAllNames(action.getIndicesList())
                            .setRequireMatch(true)
                            .build());
            List<SortedMap<String, Alias>> aliases = indices.stream()
                    .map(index -> edited.computeIfAbsent(
                            index, key -> new TreeMap<>(Maps.uniqueIndex(key.aliases(), Alias::getName))))
                    .toList();
            switch (action.getActionCase()) {
                case ADD ->
                    aliases.forEach(ofIndex -> ofIndex.put(action.getAdd().getName(), action.getAdd()));
                case REMOVE -> remove(action.getRemove(), aliases, missing);
                case REMOVE_INDEX -> removed.addAll(indices);
                case ACTION_NOT_SET ->
                    throw KindredException.illegalArgument("an alias action must add, remove or remove_index");
            }
        }
        if (request.getActionsCount() == missing.size()) {
            throw notFound(missing.toString());
        }
        edited.keySet().removeAll(removed);
        return checked(catalog.without(removed)
                .with(edited.entrySet().stream()
                        .map(entry -> entry.getKey()
                                .edit(definition -> definition
                                        .clearAliases()
                                        .addAllAliases(entry.getValue().values())))
                        .map(IndexChanges::withinLimits)
                        .toList()));
    }

    private static void remove(
            AliasAction.RemoveAliases action, List<SortedMap<String, Alias>> aliases, List<String> missing) {
        AliasNames patterns = new AliasNames(action.getNamesList());
        if (patterns.items().isEmpty()) {
            throw KindredException.illegalArgument("[aliases] can't be empty");
        }
        boolean found = false;
        for (SortedMap<String, Alias> ofIndex : aliases) {
            found |= ofIndex.keySet().removeIf(patterns::picks);
        }
        if (!found && action.getMustExist()) {
            throw notFound(patterns.items().toString());
        }
        if (!found && !action.hasMustExist()) {
            missing.add(String.join(",", patterns.items()));
        }
    }

    /** Returns the catalog if its aliases keep the rules. */
    static Catalog checked(Catalog catalog) {
        for (String name : catalog.aliasNames()) {
            IndexNames.checkAlias(name);
            if (catalog.findIndex(name).isPresent()) {
                throw new KindredException(ErrorCode.INVALID_ALIAS_NAME, "an index is already named [" + name + "]");
            }
            List<Catalog.AliasedIndex> members = catalog.membersOf(name);
            members.forEach(member -> checkOptions(member.alias()));
            if (members.stream()
                            .map(member -> member.alias().getIsHidden())
                            .distinct()
                            .count()
                    > 1) {
                throw KindredException.illegalArgument(
                        "the alias [" + name + "] must have the same [is_hidden] on all of its indices");
            }
            List<String> writable = members.stream()
                    .filter(member -> member.alias().getIsWriteIndex())
                    .map(member -> member.index().name())
                    .toList();
            if (writable.size() > 1) {
                throw KindredException.illegalArgument(
                        "the alias [" + name + "] would have more than one write index: " + writable);
            }
        }
        return catalog;
    }

    private static void checkOptions(Alias alias) {
        if (alias.getFilterJoins() && !alias.hasFilter()) {
            throw KindredException.illegalArgument(
                    "the alias [" + alias.getName() + "] has [filter_joins] but no [filter]");
        }
        if (alias.getIndexRouting().contains(",")) {
            throw KindredException.illegalArgument("the alias [" + alias.getName()
                    + "] may have only one index routing, but has [" + alias.getIndexRouting() + "]");
        }
    }

    private static KindredException notFound(String names) {
        return new KindredException(ErrorCode.ALIAS_NOT_FOUND, "aliases " + names + " missing");
    }
}

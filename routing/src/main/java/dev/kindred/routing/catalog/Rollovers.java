package dev.kindred.routing.catalog;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.IndexRollover;
import dev.kindred.proto.internal.NewIndex;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.RolloverRequest;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decides how an alias's writes pass from one index to a new one. */
public final class Rollovers {
    private static final Pattern NUMBERED = Pattern.compile("(.*-)([0-9]{1,18})(>?)");

    private Rollovers() {}

    public static IndexMetadata writeIndex(Catalog catalog, String alias) {
        return writer(catalog, alias).index();
    }

    /** The request with a name for the new index, if it has none. */
    public static RolloverRequest named(Catalog catalog, RolloverRequest request, long nowEpochMillis) {
        if (!request.getCreate().getIndex().isEmpty()) {
            return request;
        }
        IndexMetadata old = writeIndex(catalog, request.getAlias());
        Matcher name = NUMBERED.matcher(old.toRecord().getProvidedName());
        if (!name.matches() && !name.reset(old.name()).matches()) {
            throw KindredException.illegalArgument(
                    "the name [" + old.name() + "] does not end in '-' and a number, so the new index needs a name");
        }
        String next =
                name.group(1) + String.format(Locale.ROOT, "%06d", Long.parseLong(name.group(2)) + 1) + name.group(3);
        String resolved = DateMathNames.resolve(next, nowEpochMillis);
        return request.toBuilder()
                .setCreate(request.getCreate().toBuilder()
                        .setIndex(resolved)
                        .setProvidedName(resolved.equals(next) ? "" : next))
                .build();
    }

    /** An alias that marks its write index keeps the old index for searches. Any other moves. */
    static Catalog apply(Catalog catalog, IndexRollover rollover) {
        Catalog.AliasedIndex old = writer(catalog, rollover.getAlias());
        if (!old.index().uuid().equals(rollover.getOldIndexUuid())) {
            throw new KindredException(
                    ErrorCode.VERSION_CONFLICT,
                    "the alias [" + rollover.getAlias() + "] has passed to another index meanwhile");
        }
        Alias alias = old.alias();
        IndexMetadata retired = old.index().edit(definition -> {
            int position = definition.getAliasesList().indexOf(alias);
            if (alias.getIsWriteIndex()) {
                definition.setAliases(position, alias.toBuilder().setIsWriteIndex(false));
            } else {
                definition.removeAliases(position);
            }
        });
        NewIndex.Builder index = rollover.getNewIndex().toBuilder();
        index.getRequestBuilder().getDefinitionBuilder().addAliases(alias);
        return IndexChanges.create(catalog.with(List.of(retired)), index.build());
    }

    private static Catalog.AliasedIndex writer(Catalog catalog, String alias) {
        List<Catalog.AliasedIndex> members = catalog.membersOf(alias);
        if (members.isEmpty()) {
            throw KindredException.illegalArgument(
                    "only an alias can roll over, and there is none named [" + alias + "]");
        }
        return Catalog.writeIndexOf(alias, members);
    }
}

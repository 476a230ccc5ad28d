package dev.kindred.routing.catalog;

import dev.kindred.proto.errors.KindredException;
import org.jspecify.annotations.Nullable;

/**
 * The one index that a name leads to, for reading or writing single documents.
 *
 * @param aliasRouting the index routing of the alias that was named, if it has one
 */
public record DocumentTarget(IndexMetadata index, @Nullable String aliasRouting) {

    /** The routing to use, given the request's own. The two must not disagree. */
    public @Nullable String routing(@Nullable String requested) {
        if (aliasRouting != null && requested != null && !aliasRouting.equals(requested)) {
            throw KindredException.illegalArgument("the alias has the index routing [" + aliasRouting
                    + "], but the request gives [" + requested + "]");
        }
        return aliasRouting == null ? requested : aliasRouting;
    }
}

package dev.kindred.coordinator.documents;

import com.google.common.base.Strings;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.DocumentTarget;
import dev.kindred.schema.mapping.IndexSchema;

/** The rules for an address that depend on its index. */
final class Addresses {
    private Addresses() {}

    /** The address in the concrete index, with the routing of the alias that it named. */
    static DocumentAddress resolve(DocumentAddress requested, DocumentTarget target) {
        if (requested.getIndex().equals(target.index().name())) {
            return requested;
        }
        String routing = target.routing(Strings.emptyToNull(requested.getRouting()));
        return requested.toBuilder()
                .setIndex(target.index().name())
                .setRouting(Strings.nullToEmpty(routing))
                .build();
    }

    /** For a document that has no routing, and for which none can be derived. */
    static void checkRoutingOptional(IndexSchema schema, DocumentAddress address) {
        if (schema.routingRequired(address.getType())) {
            throw new KindredException(
                    ErrorCode.ROUTING_MISSING,
                    "routing is required for [" + address.getIndex() + "]/[" + address.getId() + "]");
        }
    }
}

package dev.kindred.coordinator.documents;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds which shards of an index hold some keys. */
interface DocumentLocator {
    /** @param failure why some shard did not answer, if one did not */
    record Located(
            List<LocatedDocument> documents, @Nullable KindredException failure) {}

    IndexMetadata index();

    /** As far as this node knows, without asking. */
    boolean hasLeader(int shard);

    /** Asks several shards at once, each for its own keys. If one fails, the answers of the others are still returned. */
    Located tryLocate(Map<Integer, ? extends Collection<Key>> keysByShard);
}

package dev.kindred.coordinator.documents;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.DynamicFields;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.UpdateAction;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.Mappings;
import dev.kindred.schema.mapping.Relations;
import dev.kindred.schema.mapping.SourceScan;
import dev.kindred.schema.mapping.SourceScanner;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the sources of one index's writes for their families, and adds their new fields and types to the mapping. */
final class WriteScanner {
    /** A round is repeated only when another writer changed the mapping during it. */
    private static final int MAX_ROUNDS = 20;

    private final Map<PendingWrite, Failure> refused = new HashMap<>();
    private IndexSchema schema;
    private Mapping additions = Mapping.getDefaultInstance();

    private WriteScanner(IndexSchema schema) {
        this.schema = schema;
    }

    /** Fails the writes that cannot be read, and returns a version of the index whose mapping covers the others. */
    static IndexMetadata scan(List<PendingWrite> writes, IndexMetadata known, Cluster cluster) {
        IndexMetadata index = known;
        for (int round = 0; round < MAX_ROUNDS; round++) {
            WriteScanner scanner = new WriteScanner(index.schema());
            scanner.scanAll(writes);
            Mapping needed = scanner.schema.mapping();
            if (!needed.equals(index.schema().mapping())) {
                DynamicFields.Builder fields =
                        DynamicFields.newBuilder().setIndexUuid(index.uuid()).setMapping(scanner.additions);
                index = cluster.submit(CatalogChange.newBuilder()
                                .setAddDynamicFields(fields)
                                .build())
                        .catalog()
                        .byUuid(index.uuid());
            }
            if (needed.equals(index.schema().mapping())) {
                scanner.refused.forEach(PendingWrite::fail);
                return index;
            }
        }
        throw new KindredException(
                ErrorCode.OVERLOADED, "the mapping of [" + index.name() + "] kept changing; try again");
    }

    /** The new fields of all the writes are checked together. If that fails, halving them finds the writes at fault. */
    private void scanAll(List<PendingWrite> writes) {
        SourceScanner sources = new SourceScanner(schema);
        for (PendingWrite write : writes) {
            try {
                sources.allOrNothing(() -> scanOne(write, sources));
            } catch (KindredException e) {
                refused.put(write, e.failure());
            }
        }
        try {
            SourceScanner.Growth growth = sources.finish();
            additions = Mappings.addDynamic(additions, growth.update());
            schema = growth.schema();
        } catch (KindredException e) {
            if (writes.size() == 1) {
                refused.put(writes.getFirst(), e.failure());
                return;
            }
            writes.forEach(refused::remove);
            scanAll(writes.subList(0, writes.size() / 2));
            scanAll(writes.subList(writes.size() / 2, writes.size()));
        }
    }

    private static void scanOne(PendingWrite write, SourceScanner sources) {
        write.setType(sources.schema().resolveType(write.request().getAddress().getType()));
        DocumentWrite request = write.request();
        if (request.hasIndex()) {
            SourceScan scan = sources.scan(
                    write.key().type(),
                    write.address().getParent(),
                    request.getIndex().getSource());
            if (!scan.source().equals(request.getIndex().getSource())) {
                write.rewrite(request.toBuilder()
                        .setIndex(request.getIndex().toBuilder().setSource(scan.source()))
                        .build());
            }
            write.scanned(
                    DeclaredRelation.of(
                            scan, write.key().type(), sources.schema().relations()),
                    DeclaredRelation.NONE);
        } else if (request.hasUpdate()) {
            scanUpdate(write, sources);
        }
        boolean derivable = write.whole().hasParent()
                || (!request.hasIndex() && !sources.schema().relations().isEmpty());
        if (!write.isRouted() && !derivable) {
            Addresses.checkRoutingOptional(sources.schema(), write.address());
        }
    }

    /** An upsert is scanned as a part too: it need be whole only if it comes to be used, and then the shard checks it. */
    private static void scanUpdate(PendingWrite write, SourceScanner sources) {
        UpdateAction.Builder update = write.request().getUpdate().toBuilder();
        String type = write.key().type();
        String parent = write.address().getParent();
        SourceScan doc = sources.scanPartial(type, parent, update.getDoc());
        Relations relations = sources.schema().relations();
        update.setDoc(doc.source());
        DeclaredRelation whole =
                update.getDocAsUpsert() ? DeclaredRelation.of(doc, type, relations) : DeclaredRelation.NONE;
        if (!update.getDocAsUpsert() && !update.getUpsert().isEmpty()) {
            SourceScan upsert = sources.scanPartial(type, parent, update.getUpsert());
            update.setUpsert(upsert.source());
            whole = DeclaredRelation.of(upsert, type, relations);
        }
        write.rewrite(write.request().toBuilder().setUpdate(update).build());
        // The parent beside a typed update only helps to find the document.
        write.scanned(whole, relations.areTypes() ? DeclaredRelation.NONE : DeclaredRelation.of(doc, type, relations));
    }
}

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
import dev.kindred.routing.mapping.Mappings;
import dev.kindred.routing.mapping.Schema;
import dev.kindred.routing.mapping.SourceScan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the sources of one index's writes for their families, and adds their new fields and types to the mapping. */
final class WriteScanner {
    /** A round is repeated only when another writer changed the mapping during it. */
    private static final int MAX_ROUNDS = 20;

    private final IndexMetadata index;
    private Schema schema;
    private Mapping additions = Mapping.getDefaultInstance();

    private WriteScanner(IndexMetadata index) {
        this.index = index;
        this.schema = index.schema();
    }

    /** Fails the writes that cannot be read, and returns a version of the index whose mapping covers the others. */
    static IndexMetadata scan(List<PendingWrite> writes, IndexMetadata known, Cluster cluster) {
        IndexMetadata index = known;
        for (int round = 0; round < MAX_ROUNDS; round++) {
            WriteScanner scanner = new WriteScanner(index);
            Map<PendingWrite, Failure> refused = scanner.scanAll(writes);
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
                refused.forEach(PendingWrite::fail);
                return index;
            }
        }
        throw new KindredException(
                ErrorCode.OVERLOADED, "the mapping of [" + index.name() + "] kept changing; try again");
    }

    private Map<PendingWrite, Failure> scanAll(List<PendingWrite> writes) {
        Map<PendingWrite, Failure> refused = new HashMap<>();
        for (PendingWrite write : writes) {
            Schema schemaBefore = schema;
            Mapping additionsBefore = additions;
            try {
                scanOne(write);
            } catch (KindredException e) {
                // A document that fails adds nothing to the mapping.
                schema = schemaBefore;
                additions = additionsBefore;
                refused.put(write, e.failure());
            }
        }
        return refused;
    }

    private void scanOne(PendingWrite write) {
        write.setType(schema.resolveType(write.request().getAddress().getType()));
        DocumentWrite request = write.request();
        if (request.hasIndex()) {
            SourceScan scan = adopt(SourceScan.of(
                    schema,
                    write.key().type(),
                    write.address().getParent(),
                    request.getIndex().getSource()));
            if (!scan.source().equals(request.getIndex().getSource())) {
                write.rewrite(request.toBuilder()
                        .setIndex(request.getIndex().toBuilder().setSource(scan.source()))
                        .build());
            }
            write.scanned(Kinship.of(scan, write.key().type()), Kinship.NONE);
        } else if (request.hasUpdate()) {
            scanUpdate(write);
        }
        boolean derivable = write.whole().hasParent()
                || (!request.hasIndex() && !schema.relations().isEmpty());
        if (!write.isRouted() && !derivable) {
            Addresses.checkRoutingOptional(schema, write.address());
        }
    }

    /** An upsert is scanned as a part too: it need be whole only if it comes to be used, and then the shard checks it. */
    private void scanUpdate(PendingWrite write) {
        UpdateAction.Builder update = write.request().getUpdate().toBuilder();
        String type = write.key().type();
        String parent = write.address().getParent();
        SourceScan doc = adopt(SourceScan.ofPartial(schema, type, parent, update.getDoc()));
        update.setDoc(doc.source());
        Kinship whole = update.getDocAsUpsert() ? Kinship.of(doc, type) : Kinship.NONE;
        if (!update.getDocAsUpsert() && !update.getUpsert().isEmpty()) {
            SourceScan upsert = adopt(SourceScan.ofPartial(schema, type, parent, update.getUpsert()));
            update.setUpsert(upsert.source());
            whole = Kinship.of(upsert, type);
        }
        write.rewrite(write.request().toBuilder().setUpdate(update).build());
        // The parent beside a typed update only helps to find the document.
        write.scanned(whole, schema.relations().areTypes() ? Kinship.NONE : Kinship.of(doc, type));
    }

    private SourceScan adopt(SourceScan scan) {
        if (scan.update() == null) {
            return scan;
        }
        if (scan.schema().fieldCount() > index.totalFieldsLimit()) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "Limit of total fields [" + index.totalFieldsLimit() + "] has been exceeded by the document's new"
                            + " fields; see [index.mapping.total_fields.limit]");
        }
        schema = scan.schema();
        additions = Mappings.addDynamic(additions, scan.update());
        return scan;
    }
}

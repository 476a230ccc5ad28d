package dev.kindred.engine.shard;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.internal.ReadDetail;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.v1.DeleteAction;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.NameList;
import dev.kindred.proto.v1.UpdateAction;
import dev.kindred.proto.v1.WriteCondition;
import dev.kindred.routing.catalog.IndexMetadata;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** An index of farms with every delete policy, and writes to it. */
final class Farms {
    static final IndexMetadata INDEX = IndexMetadata.standalone(
            "farms",
            IndexSettings.newBuilder().setRefreshIntervalMillis(-1).build(),
            Mapping.newBuilder()
                    .putProperties(
                            "kin",
                            FieldMapping.newBuilder()
                                    .setType(FieldType.FIELD_TYPE_JOIN)
                                    .putRelations(
                                            "farm",
                                            NameList.newBuilder()
                                                    .addNames("field")
                                                    .addNames("note")
                                                    .build())
                                    .putRelations(
                                            "field",
                                            NameList.newBuilder()
                                                    .addNames("crop")
                                                    .addNames("lease")
                                                    .build())
                                    .putOnDelete("field", DeletePolicy.DELETE_POLICY_CASCADE)
                                    .putOnDelete("crop", DeletePolicy.DELETE_POLICY_CASCADE)
                                    .putOnDelete("lease", DeletePolicy.DELETE_POLICY_RESTRICT)
                                    .build())
                    .putProperties(
                            "n",
                            FieldMapping.newBuilder()
                                    .setType(FieldType.FIELD_TYPE_LONG)
                                    .build())
                    .putProperties(
                            "rows",
                            FieldMapping.newBuilder()
                                    .setType(FieldType.FIELD_TYPE_NESTED)
                                    .build())
                    .build());

    private Farms() {}

    static Shard open(Path folder, ShardRuntime runtime) throws IOException {
        Shard shard = Shard.open(folder, INDEX, runtime);
        shard.adopt(INDEX.toRecord());
        return shard;
    }

    /** A document with two nested objects, which must come and go with it. */
    static ShardWrite index(String id, String relation, String parent) {
        String kin = parent.isEmpty()
                ? "\"" + relation + "\""
                : "{\"name\":\"" + relation + "\",\"parent\":\"" + parent + "\"}";
        return index(id, "{\"kin\":" + kin + ",\"rows\":[{},{}]}");
    }

    static ShardWrite index(String id, String source) {
        return ShardWrite.newBuilder()
                .setId(id)
                .setIndex(IndexAction.newBuilder().setSource(ByteString.copyFromUtf8(source)))
                .build();
    }

    static ShardWrite update(String id, String doc) {
        return ShardWrite.newBuilder()
                .setId(id)
                .setUpdate(UpdateAction.newBuilder().setDoc(ByteString.copyFromUtf8(doc)))
                .build();
    }

    static ShardWrite delete(String id) {
        return ShardWrite.newBuilder()
                .setId(id)
                .setDelete(DeleteAction.getDefaultInstance())
                .build();
    }

    static ShardWrite atVersion(ShardWrite write, long version) {
        return write.toBuilder()
                .setCondition(WriteCondition.newBuilder().setExternalVersion(version))
                .build();
    }

    static WriteBatch batch(long timestampMillis, List<ShardWrite> writes) {
        return WriteBatch.newBuilder()
                .setTimestampMillis(timestampMillis)
                .addAllWrites(writes)
                .build();
    }

    static List<FoundDocument> read(Shard shard, List<String> ids) throws IOException {
        ShardReadRequest.Builder request = ShardReadRequest.newBuilder().setDetail(ReadDetail.READ_SOURCE);
        ids.forEach(id -> request.addKeysBuilder().setId(id));
        return shard.read(request.build()).getDocumentsList();
    }

    /** The Lucene documents that a search sees now. */
    static int visible(Shard shard) {
        try (ShardSearcher searcher = shard.acquire()) {
            return searcher.searcher().getIndexReader().numDocs();
        }
    }
}

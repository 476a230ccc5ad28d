package dev.kindred.engine.fields;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import java.util.List;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.Query;

/** Bytes in doc values, which can be sorted and aggregated but not searched. */
final class BinarySearchField extends SearchField {
    BinarySearchField(MappedField mapped) {
        super(mapped);
    }

    @Override
    public Query termQuery(Value value, long nowMillis) {
        throw notSearchable();
    }

    @Override
    public Query termsQuery(List<Value> values, long nowMillis) {
        throw notSearchable();
    }

    @Override
    public Query existsQuery() {
        return new FieldExistsQuery(valuesName());
    }

    @Override
    Query rangeQuery(Bounds bounds, long nowMillis) {
        throw notSearchable();
    }

    @Override
    FieldIndexer newIndexer() {
        return new FieldIndexer(this, layoutWith(DocValuesType.SORTED_SET)) {
            @Override
            void addBytes(Document document, byte[] bytes, FieldType layout) {
                document.add(new Field(name(), bytes, layout));
            }
        };
    }

    private KindredException notSearchable() {
        return new KindredException(
                ErrorCode.INVALID_QUERY, "cannot search on " + describe() + ", since it is not indexed");
    }
}

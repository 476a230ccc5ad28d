package dev.kindred.engine.fields;

import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.RangeType;
import dev.kindred.schema.values.IpAddresses;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.document.BinaryPoint;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.SortedSetDocValuesField;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;

/** IP addresses, as 16-byte points and doc values. A term may be a block such as 10.0.0.0/8. */
final class IpSearchField extends SearchField {
    private static final int ADDRESS_BYTES = 16;
    private static final IpAddresses.Block ALL = IpAddresses.parseBlock("::/0");

    IpSearchField(MappedField mapped) {
        super(mapped);
    }

    @Override
    public Query termQuery(Value value, long nowMillis) {
        IpAddresses.Block block = IpAddresses.parseBlock(Values.toText(value));
        return between(block.first(), block.last());
    }

    @Override
    public Query termsQuery(List<Value> values, long nowMillis) {
        List<byte[]> addresses = new ArrayList<>();
        BooleanQuery.Builder any = new BooleanQuery.Builder();
        for (Value value : values) {
            String text = Values.toText(value);
            if (text.contains("/")) {
                any.add(termQuery(value, nowMillis), BooleanClause.Occur.SHOULD);
            } else {
                addresses.add(IpAddresses.parse(text));
            }
        }
        Query exact = either(
                () -> BinaryPoint.newSetQuery(name(), addresses.toArray(byte[][]::new)),
                () -> SortedSetDocValuesField.newSlowSetQuery(
                        valuesName(), addresses.stream().map(BytesRef::new).toList()));
        return new ConstantScoreQuery(any.add(exact, BooleanClause.Occur.SHOULD).build());
    }

    @Override
    public Query existsQuery() {
        if (hasDocValues()) {
            return new FieldExistsQuery(valuesName());
        }
        return mapped().isIndexed() ? between(ALL.first(), ALL.last()) : new MatchNoDocsQuery("not indexed");
    }

    @Override
    Query rangeQuery(Bounds bounds, long nowMillis) {
        byte[] first = Values.isNull(bounds.lower()) ? ALL.first() : IpAddresses.parse(Values.toText(bounds.lower()));
        byte[] last = Values.isNull(bounds.upper()) ? ALL.last() : IpAddresses.parse(Values.toText(bounds.upper()));
        boolean inRange = (bounds.includesLower() || Values.isNull(bounds.lower()) || RangeType.step(first, 1))
                && (bounds.includesUpper() || Values.isNull(bounds.upper()) || RangeType.step(last, -1));
        return inRange ? between(first, last) : new MatchNoDocsQuery("no address is in range");
    }

    @Override
    FieldIndexer newIndexer() {
        return new FieldIndexer(this, pointLayout(ADDRESS_BYTES, DocValuesType.SORTED_SET)) {
            @Override
            void addBytes(Document document, byte[] address, FieldType layout) {
                document.add(new Field(name(), address, layout));
            }
        };
    }

    private Query between(byte[] first, byte[] last) {
        return either(
                () -> BinaryPoint.newRangeQuery(name(), first, last),
                () -> SortedSetDocValuesField.newSlowRangeQuery(
                        valuesName(), new BytesRef(first), new BytesRef(last), true, true));
    }
}

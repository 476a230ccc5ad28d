package dev.kindred.engine.fields;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.DataTypes;
import dev.kindred.schema.types.FlatObjectType;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;

/** All the values of a flat object, as keywords. A second Lucene field holds each again, after its key. */
final class FlatObjectSearchField extends StringSearchField {
    FlatObjectSearchField(MappedField mapped) {
        super(mapped, mapped.path(), mapped.hasDocValues() ? mapped.path() : "");
    }

    /** The values under one dotted key. */
    SearchField key(String key) {
        MappedField whole = mapped();
        return new Keyed(
                new MappedField(
                        whole.path() + "." + key,
                        whole.nestedPath(),
                        whole.definition(),
                        List.of(),
                        DataTypes.KEYWORD,
                        whole.isIndexed(),
                        whole.hasDocValues()),
                MetaFields.keyedValues(name()),
                key);
    }

    @Override
    public Query termQuery(Value value, long nowMillis) {
        return new ConstantScoreQuery(super.termQuery(value, nowMillis));
    }

    @Override
    public Query existsQuery() {
        return hasDocValues() ? new FieldExistsQuery(valuesName()) : anyTermQuery();
    }

    @Override
    BytesRef term(Value value) {
        return new BytesRef(Values.toText(value));
    }

    @Override
    FieldIndexer newIndexer() {
        String keyedName = MetaFields.keyedValues(name());
        return new FieldIndexer(this, termLayout(DocValuesType.SORTED_SET)) {
            @Override
            void addText(Document document, String keyed, FieldType layout) {
                document.add(FieldIndexer.term(
                        name(), new BytesRef(keyed.substring(keyed.indexOf(FlatObjectType.SEPARATOR) + 1)), layout));
                document.add(FieldIndexer.term(keyedName, new BytesRef(keyed), layout));
            }
        };
    }

    private static final class Keyed extends StringSearchField {
        private final String prefix;

        /** The first term after all that have the prefix. */
        private final BytesRef end;

        Keyed(MappedField mapped, String name, String key) {
            super(mapped, name, mapped.hasDocValues() ? name : "");
            this.prefix = key + FlatObjectType.SEPARATOR;
            this.end = new BytesRef(key + (char) (FlatObjectType.SEPARATOR + 1));
        }

        @Override
        public String termPrefix() {
            return prefix;
        }

        @Override
        public boolean indexesItsDocValues() {
            return false;
        }

        @Override
        public Query termQuery(Value value, long nowMillis) {
            return new ConstantScoreQuery(super.termQuery(value, nowMillis));
        }

        @Override
        public Query existsQuery() {
            return mapped().isIndexed() || hasDocValues() ? rangeQuery(Bounds.exactly(Values.NULL), 0) : anyTermQuery();
        }

        @Override
        public SortedSetDocValues terms(LeafReader segment) throws IOException {
            return new PrefixedTerms(super.terms(segment), new BytesRef(prefix), end);
        }

        @Override
        Query rangeQuery(Bounds bounds, long nowMillis) {
            BytesRef first = requireNonNull(bound(Values.of("")));
            BytesRef lower = bound(bounds.lower());
            BytesRef upper = bound(bounds.upper());
            return between(
                    lower == null ? first : lower,
                    lower == null || bounds.includesLower(),
                    upper == null ? end : upper,
                    upper != null && bounds.includesUpper());
        }

        @Override
        BytesRef term(Value value) {
            return new BytesRef(prefix + Values.toText(value));
        }

        @Override
        FieldIndexer newIndexer() {
            throw new IllegalStateException("a flat object is indexed as a whole");
        }
    }
}

package dev.kindred.engine.fields;

import static dev.kindred.proto.v1.FieldType.FIELD_TYPE_TEXT;
import static java.util.Objects.requireNonNull;

import dev.kindred.engine.analysis.AnalyzerFailures;
import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.engine.analysis.StandardTerms;
import dev.kindred.engine.analysis.TextAnalyzer;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.mapping.MappingLimits;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.InvertableType;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.SortedSetDocValuesField;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Adds the values of one field to Lucene documents, in the layout that its {@link SearchField} reads. A value's term or
 * point and its doc value share one Lucene field object. Thread-safe.
 */
public final class FieldIndexer {
    private static final BytesRef TRUE = new BytesRef("T");
    private static final BytesRef FALSE = new BytesRef("F");
    private static final int ADDRESS_BYTES = 16;

    private final SearchField field;
    private final String name;
    /** Null if the field is neither indexed nor has doc values. */
    private final @Nullable FieldType layout;

    private final boolean stored;
    private final boolean normalized;

    FieldIndexer(SearchField field) {
        this.field = field;
        this.name = field.name();
        this.layout = layoutOf(field);
        this.stored = field.mapped().definition().getStore();
        this.normalized = field.mapped().definition().hasNormalizer();
    }

    /** A field of one unanalyzed term, which is also its doc value if the layout has any. */
    public static IndexableField term(String name, BytesRef term, FieldType layout) {
        return new TermField(name, term, layout);
    }

    /** The layout of an unanalyzed term without norms. */
    public static FieldType termLayout(DocValuesType docValues) {
        FieldType layout = new FieldType(StringField.TYPE_NOT_STORED);
        layout.setDocValuesType(docValues);
        layout.freeze();
        return layout;
    }

    static BytesRef booleanTerm(boolean value) {
        return value ? TRUE : FALSE;
    }

    /** The analyzer of a text field; null for any other. */
    public @Nullable TextAnalyzer analyzer() {
        return field instanceof TextSearchField text ? AnalyzerFailures.refusing(name, text::textAnalyzer) : null;
    }

    /** The positions between two values of a text field. */
    public int positionGap() {
        FieldMapping definition = field.mapped().definition();
        return definition.hasPositionIncrementGap()
                ? definition.getPositionIncrementGap()
                : requireNonNull(analyzer()).positionGap();
    }

    public void addText(Document document, String value) {
        if (layout != null && field instanceof TextSearchField text) {
            document.add(
                    text.textAnalyzer().isStandard()
                            ? new StandardTextField(name, value, layout)
                            : new AnalyzedField(name, value, layout));
        } else if (layout != null) {
            BytesRef term = normalized
                    ? AnalyzerFailures.refusing(name, () -> Analyzers.normalize(field.indexAnalyzer(), value))
                    : new BytesRef(value);
            checkTerm(term);
            document.add(new TermField(name, term, layout));
        }
        if (stored) {
            document.add(new StoredField(name, new BytesRef(value)));
        }
    }

    /** Adds a term of a text field with {@code fielddata} to its doc values. */
    public void addTermValue(Document document, BytesRef term) {
        document.add(new SortedSetDocValuesField(field.valuesName(), BytesRef.deepCopyOf(term)));
    }

    public void addNumber(Document document, long encoded) {
        if (layout != null) {
            document.add(new NumberField(name, encoded, layout));
        }
        if (stored) {
            document.add(new StoredField(name, encoded));
        }
    }

    public void addAddress(Document document, byte[] address) {
        if (layout != null) {
            document.add(new Field(name, address, layout));
        }
        if (stored) {
            document.add(new StoredField(name, address));
        }
    }

    /** Refuses a term that Lucene would. */
    public void checkTerm(BytesRef term) {
        if (term.length > MappingLimits.MAX_TERM_BYTES) {
            throw new KindredException(
                    ErrorCode.INVALID_DOCUMENT,
                    "the field [" + name + "] has a term of " + term.length
                            + " bytes, which is longer than the limit of " + MappingLimits.MAX_TERM_BYTES);
        }
    }

    private static @Nullable FieldType layoutOf(SearchField field) {
        MappedField mapped = field.mapped();
        FieldMapping definition = mapped.definition();
        boolean text = mapped.type() == FIELD_TYPE_TEXT;
        FieldType layout = new FieldType();
        layout.setTokenized(text);
        if (mapped.isIndexed()) {
            if (field instanceof StringSearchField || field instanceof BooleanSearchField) {
                layout.setIndexOptions(
                        field.hasPositions()
                                ? IndexOptions.DOCS_AND_FREQS_AND_POSITIONS
                                : definition.getIndexOptions() == IndexDetail.INDEX_DETAIL_FREQS
                                        ? IndexOptions.DOCS_AND_FREQS
                                        : IndexOptions.DOCS);
                layout.setOmitNorms(definition.hasNorms() ? !definition.getNorms() : !text);
            } else {
                layout.setDimensions(1, field.isNumeric() ? Long.BYTES : ADDRESS_BYTES);
            }
        }
        if (mapped.hasDocValues() && !text) {
            layout.setDocValuesType(field.isNumeric() ? DocValuesType.SORTED_NUMERIC : DocValuesType.SORTED_SET);
        }
        layout.freeze();
        return mapped.isIndexed() || layout.docValuesType() != DocValuesType.NONE ? layout : null;
    }

    private static final class StandardTextField extends Field {
        StandardTextField(String name, String text, FieldType layout) {
            super(name, text, layout);
        }

        @Override
        public TokenStream tokenStream(Analyzer unused, @Nullable TokenStream reusable) {
            return StandardTerms.of(stringValue(), reusable);
        }
    }

    private static final class AnalyzedField extends Field {
        AnalyzedField(String name, String text, FieldType layout) {
            super(name, text, layout);
        }

        @Override
        public TokenStream tokenStream(Analyzer analyzer, @Nullable TokenStream unused) {
            return AnalyzerFailures.refusingStream(name, () -> analyzer.tokenStream(name, stringValue()));
        }
    }

    private static final class TermField extends Field {
        TermField(String name, BytesRef term, FieldType layout) {
            super(name, layout);
            fieldsData = term;
        }

        @Override
        public InvertableType invertableType() {
            return InvertableType.BINARY;
        }
    }

    /** A doc value with its point or, for a boolean, its term. */
    private static final class NumberField extends Field {
        NumberField(String name, long encoded, FieldType layout) {
            super(name, layout);
            fieldsData = encoded;
        }

        @Override
        public BytesRef binaryValue() {
            long encoded = (Long) fieldsData;
            return type.pointDimensionCount() == 0 ? booleanTerm(encoded != 0) : LongPoint.pack(encoded);
        }

        @Override
        public InvertableType invertableType() {
            return InvertableType.BINARY;
        }
    }
}

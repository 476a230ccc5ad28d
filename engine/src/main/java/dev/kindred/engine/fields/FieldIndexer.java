package dev.kindred.engine.fields;

import dev.kindred.engine.analysis.TextAnalyzer;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.mapping.MappingLimits;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.InvertableType;
import org.apache.lucene.document.SortedSetDocValuesField;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Adds the values of one field to Lucene documents. Each {@link SearchField} has its own, beside the code that reads
 * what it writes, which overrides the methods for what the field's type gives. A value's term or point and its doc
 * value share one Lucene field object. Thread-safe.
 */
public abstract class FieldIndexer {
    private final String name;

    /** Null if the field is neither indexed nor has doc values. */
    private final @Nullable FieldType layout;

    private final String valuesName;
    private final boolean stored;

    FieldIndexer(SearchField field, FieldType layout) {
        layout.freeze();
        this.name = field.name();
        this.layout = field.mapped().isIndexed() || layout.docValuesType() != DocValuesType.NONE ? layout : null;
        this.valuesName = field.hasDocValues() ? field.valuesName() : "";
        this.stored = field.mapped().definition().getStore();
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

    /** The analyzer of a text field; null for any other. */
    public @Nullable TextAnalyzer analyzer() {
        return null;
    }

    /** The positions between two values of a text field. */
    public int positionGap() {
        return 0;
    }

    public final void addText(Document document, String value) {
        if (layout != null) {
            addText(document, value, layout);
        }
        if (stored) {
            document.add(new StoredField(name, new BytesRef(value)));
        }
    }

    /** Adds a term of a text field with {@code fielddata} to its doc values. */
    public final void addTermValue(Document document, BytesRef term) {
        document.add(new SortedSetDocValuesField(valuesName, BytesRef.deepCopyOf(term)));
    }

    public final void addNumber(Document document, long encoded) {
        if (layout != null) {
            addNumber(document, encoded, layout);
        }
        if (stored) {
            document.add(new StoredField(name, encoded));
        }
    }

    public final void addBytes(Document document, byte[] encoded) {
        if (layout != null) {
            addBytes(document, encoded, layout);
        }
        if (stored) {
            document.add(new StoredField(name, encoded));
        }
    }

    /** Refuses a term that Lucene would. */
    public final void checkTerm(BytesRef term) {
        if (term.length > MappingLimits.MAX_TERM_BYTES) {
            throw new KindredException(
                    ErrorCode.INVALID_DOCUMENT,
                    "the field [" + name + "] has a term of " + term.length
                            + " bytes, which is longer than the limit of " + MappingLimits.MAX_TERM_BYTES);
        }
    }

    void addText(Document document, String value, FieldType fieldLayout) {
        throw new IllegalStateException("the field [" + name + "] takes no text");
    }

    void addNumber(Document document, long encoded, FieldType fieldLayout) {
        throw new IllegalStateException("the field [" + name + "] takes no numbers");
    }

    void addBytes(Document document, byte[] encoded, FieldType fieldLayout) {
        throw new IllegalStateException("the field [" + name + "] takes no bytes");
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
}

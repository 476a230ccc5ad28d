package dev.kindred.engine.fields;

import dev.kindred.engine.analysis.AnalyzerFailures;
import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.Values;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Strings that are matched whole. */
final class KeywordSearchField extends StringSearchField {
    private final @Nullable Analyzers analyzers;
    private final boolean scored;

    /** A mapped keyword or binary field. */
    KeywordSearchField(MappedField mapped, Analyzers analyzers) {
        super(mapped, mapped.path(), mapped.hasDocValues() ? mapped.path() : "");
        this.analyzers = mapped.definition().hasNormalizer() ? analyzers : null;
        this.scored = mapped.definition().getUseSimilarity();
    }

    /**
     * A field that the engine fills.
     *
     * @param scored whether a term query is scored by the rarity of its term
     */
    KeywordSearchField(MappedField mapped, String name, String valuesName, boolean scored) {
        super(mapped, name, valuesName);
        this.analyzers = null;
        this.scored = scored;
    }

    @Override
    public Analyzer indexAnalyzer() {
        return analyzers == null
                ? VERBATIM
                : analyzers.normalizer(mapped().definition().getNormalizer());
    }

    @Override
    public Query termQuery(Value value, long nowMillis) {
        Query query = super.termQuery(value, nowMillis);
        return scored ? query : new ConstantScoreQuery(query);
    }

    @Override
    public Query existsQuery() {
        if (name().equals(MetaFields.ROUTING)) {
            return new FieldExistsQuery(MetaFields.ROUTING);
        }
        return hasDocValues() ? new FieldExistsQuery(valuesName()) : anyTermQuery();
    }

    @Override
    public boolean indexMirrorsValues() {
        return mapped().isIndexed() && name().equals(valuesName());
    }

    @Override
    BytesRef term(Value value) {
        String text = Values.toText(value);
        return analyzers == null ? new BytesRef(text) : Analyzers.normalize(indexAnalyzer(), text);
    }

    @Override
    FieldIndexer newIndexer() {
        return new FieldIndexer(this, termLayout(DocValuesType.SORTED_SET)) {
            @Override
            void addText(Document document, String value, FieldType layout) {
                BytesRef term = analyzers == null
                        ? new BytesRef(value)
                        : AnalyzerFailures.refusing(name(), () -> Analyzers.normalize(indexAnalyzer(), value));
                checkTerm(term);
                document.add(FieldIndexer.term(name(), term, layout));
            }
        };
    }
}

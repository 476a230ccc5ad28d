package dev.kindred.engine.fields;

import dev.kindred.engine.analysis.AnalyzerFailures;
import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.engine.analysis.StandardTerms;
import dev.kindred.engine.analysis.TextAnalyzer;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.Values;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Analyzed text. */
class TextSearchField extends StringSearchField {
    private final Analyzers analyzers;

    TextSearchField(MappedField mapped, Analyzers analyzers) {
        this(mapped, analyzers, mapped.hasDocValues());
    }

    TextSearchField(MappedField mapped, Analyzers analyzers, boolean hasValues) {
        super(mapped, mapped.path(), hasValues ? MetaFields.termValues(mapped.path()) : "");
        this.analyzers = analyzers;
    }

    TextAnalyzer textAnalyzer() {
        String name = mapped().definition().getAnalyzer();
        return analyzers.analyzer(name.isEmpty() ? AnalysisParts.DEFAULT : name);
    }

    @Override
    public Analyzer indexAnalyzer() {
        return textAnalyzer().lucene();
    }

    @Override
    public Analyzer searchAnalyzer() {
        FieldMapping definition = mapped().definition();
        boolean byDefault = definition.getAnalyzer().isEmpty() && analyzers.defines("default_search");
        String name = definition.getSearchAnalyzer().isEmpty() && byDefault
                ? "default_search"
                : definition.getSearchAnalyzer();
        return name.isEmpty() ? indexAnalyzer() : analyzers.analyzer(name).lucene();
    }

    @Override
    public Analyzer quoteAnalyzer() {
        String name = mapped().definition().getSearchQuoteAnalyzer();
        return name.isEmpty() ? searchAnalyzer() : analyzers.analyzer(name).lucene();
    }

    @Override
    public Query existsQuery() {
        boolean hasNorms = mapped().isIndexed()
                && (!mapped().definition().hasNorms() || mapped().definition().getNorms());
        return hasNorms ? new FieldExistsQuery(name()) : anyTermQuery();
    }

    @Override
    BytesRef term(Value value) {
        return new BytesRef(Values.toText(value));
    }

    @Override
    FieldIndexer newIndexer() {
        return new FieldIndexer(this, termLayout(DocValuesType.NONE)) {
            @Override
            public TextAnalyzer analyzer() {
                return AnalyzerFailures.refusing(name(), () -> textAnalyzer());
            }

            @Override
            public int positionGap() {
                FieldMapping definition = mapped().definition();
                return definition.hasPositionIncrementGap()
                        ? definition.getPositionIncrementGap()
                        : analyzer().positionGap();
            }

            @Override
            void addText(Document document, String value, FieldType layout) {
                document.add(
                        textAnalyzer().isStandard()
                                ? new StandardTextField(name(), value, layout)
                                : new AnalyzedField(name(), value, layout));
            }
        };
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
}

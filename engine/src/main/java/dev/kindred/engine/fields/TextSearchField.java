package dev.kindred.engine.fields;

import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.engine.analysis.TextAnalyzer;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.Values;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;

/** Analyzed text. */
final class TextSearchField extends StringSearchField {
    private final Analyzers analyzers;

    TextSearchField(MappedField mapped, Analyzers analyzers) {
        super(mapped, mapped.path(), mapped.hasDocValues() ? MetaFields.termValues(mapped.path()) : "");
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
}

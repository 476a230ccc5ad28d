package dev.kindred.engine.query.text;

import dev.kindred.proto.v1.TextOptions;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;

/** Analyzes a text once for fields that share an analyzer, and looks for each word in any of them. */
final class CrossFieldText extends FieldText {
    private final TextContext context;
    private final List<FieldSet.Entry> fields;
    private final TextOptions options;
    private final float tieBreaker;

    CrossFieldText(TextContext context, List<FieldSet.Entry> fields, TextOptions options, float tieBreaker) {
        super(context, fields.getFirst().field(), options);
        this.context = context;
        this.fields = fields;
        this.options = options;
        this.tieBreaker = tieBreaker;
    }

    @Override
    Query term(Value value) {
        return blend(List.of(value));
    }

    @Override
    protected Query newTermQuery(Term term, float boost) {
        return term(Values.of(term.text()));
    }

    @Override
    protected Query newSynonymQuery(String name, TermAndBoost[] synonyms) {
        return blend(Arrays.stream(synonyms)
                .map(synonym -> Values.of(synonym.term().utf8ToString()))
                .toList());
    }

    /** A synonym of several words is a phrase, which must lie within one field. */
    @Override
    protected Query analyzePhrase(String name, TokenStream tokens, int slop) throws IOException {
        List<Query> phrases = new ArrayList<>();
        for (FieldSet.Entry entry : fields) {
            if (entry.field().hasPositions()) {
                phrases.add(entry.boosted(super.analyzePhrase(entry.field().name(), tokens, slop)));
            }
        }
        return new DisjunctionMaxQuery(phrases, tieBreaker);
    }

    private Query blend(List<Value> words) {
        BlendedTerms blended = new BlendedTerms(context.searcher());
        List<Query> queries = new ArrayList<>();
        for (FieldSet.Entry entry : fields) {
            for (Value word : words) {
                context.admit(Values.toText(word));
                Query query =
                        TextContext.leniently(options, () -> context.values().term(entry.field(), word));
                if (query instanceof TermQuery term) {
                    blended.add(term.getTerm(), entry.boost());
                } else if (query != null) {
                    queries.add(entry.boosted(query));
                }
            }
        }
        queries.addAll(blended.queries());
        return new DisjunctionMaxQuery(queries, tieBreaker);
    }
}

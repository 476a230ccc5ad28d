package dev.kindred.engine.query.text;

import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.engine.query.terms.PatternQueries;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.TextOperator;
import dev.kindred.proto.v1.TextOptions;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.QueryBuilder;
import org.jspecify.annotations.Nullable;

/** Makes queries from a text for one field. Each method returns null if the analyzer leaves no term. */
class FieldText extends QueryBuilder {
    private final TextContext context;
    private final SearchField field;
    private final TextOptions options;
    private final Occur operator;
    private final int maxExpansions;

    FieldText(TextContext context, SearchField field, TextOptions options) {
        super(
                options.getAnalyzer().isEmpty()
                        ? field.searchAnalyzer()
                        : context.fields().analyzer(options.getAnalyzer()));
        this.context = context;
        this.field = field;
        this.options = options;
        this.operator = Options.known(options.getOperator(), "operator") == TextOperator.TEXT_OPERATOR_AND
                ? Occur.MUST
                : Occur.SHOULD;
        this.maxExpansions = options.hasMaxExpansions()
                ? Options.atLeast(1, options.getMaxExpansions(), "max_expansions")
                : PatternQueries.DEFAULT_EXPANSIONS;
        this.autoGenerateMultiTermSynonymsPhraseQuery = !options.hasSynonymPhrases() || options.getSynonymPhrases();
    }

    @Nullable
    Query words(Value text) {
        return withMinimum(
                isAnalyzed() ? createFieldQuery(analyzer, operator, field.name(), admit(text), false, 0) : term(text));
    }

    @Nullable
    Query phrase(Value text, int slop) {
        Options.atLeast(0, slop, "slop");
        if (!isAnalyzed()) {
            return term(text);
        }
        return lenient(() -> createFieldQuery(quoteAnalyzer(), Occur.MUST, field.name(), admit(text), true, slop));
    }

    @Nullable
    Query phrasePrefix(Value text, int slop) {
        return lenient(() -> {
            if (!field.type().isAnalyzed()) {
                throw invalid("a phrase prefix works only on text fields, and ["
                        + field.mapped().path() + "] is not one");
            }
            requirePositions();
            Query phrase = new QueryBuilder(quoteAnalyzer())
                    .createPhraseQuery(field.name(), admit(text), Options.atLeast(0, slop, "slop"));
            int expansions = Math.min(maxExpansions, IndexSearcher.getMaxClauseCount());
            return phrase == null
                    ? null
                    : new PhrasePrefixes(context.searcher().getIndexReader(), expansions).expand(phrase);
        });
    }

    /** Like {@link #words}, but the last word need only start a term. */
    @Nullable
    Query wordsThenPrefix(Value text) {
        if (!isAnalyzed() && !PatternQueries.holdsStrings(field)) {
            return term(text);
        }
        List<List<String>> positions = termsByPosition(admit(text));
        if (positions.isEmpty()) {
            return null;
        }
        Query last = lenient(() -> anyPrefix(positions.getLast()));
        if (positions.size() == 1) {
            return last;
        }
        BooleanQuery.Builder clauses = new BooleanQuery.Builder();
        for (List<String> synonyms : positions.subList(0, positions.size() - 1)) {
            add(
                    field.name(),
                    clauses,
                    synonyms.stream()
                            .map(term -> new TermAndBoost(new BytesRef(term), 1))
                            .toList(),
                    operator);
        }
        return withMinimum(clauses.add(last, operator).build());
    }

    /** The query for one term, or for a value that is not analyzed. */
    Query term(Value value) {
        return Objects.requireNonNull(
                lenient(() -> options.getFuzzy().getFuzziness().isEmpty()
                        ? context.values().term(field, value)
                        : context.patterns().fuzzy(field, Values.toText(value), options.getFuzzy(), maxExpansions)));
    }

    @Override
    protected Query newTermQuery(Term term, float boost) {
        boolean plain = field.type().isAnalyzed()
                && field.mapped().isIndexed()
                && options.getFuzzy().getFuzziness().isEmpty();
        return plain ? new TermQuery(term) : term(Values.of(term.text()));
    }

    @Override
    protected Query analyzePhrase(String name, TokenStream tokens, int slop) throws IOException {
        requirePositions();
        return super.analyzePhrase(name, tokens, slop);
    }

    @Override
    protected Query analyzeMultiPhrase(String name, TokenStream tokens, int slop) throws IOException {
        requirePositions();
        return super.analyzeMultiPhrase(name, tokens, slop);
    }

    @Override
    protected Query analyzeGraphPhrase(TokenStream tokens, String name, int slop) throws IOException {
        requirePositions();
        return slop == 0 ? GraphPhrases.exact(name, tokens) : super.analyzeGraphPhrase(tokens, name, slop);
    }

    private Analyzer quoteAnalyzer() {
        return options.getAnalyzer().isEmpty() ? field.quoteAnalyzer() : analyzer;
    }

    private void requirePositions() {
        if (!field.hasPositions()) {
            throw invalid(
                    "cannot look for a phrase in [" + field.mapped().path() + "], which is indexed without positions");
        }
    }

    private Query anyPrefix(List<String> prefixes) {
        BooleanQuery.Builder any = new BooleanQuery.Builder();
        for (String prefix : prefixes) {
            any.add(context.patterns().prefix(field, prefix, false, ""), Occur.SHOULD);
        }
        BooleanQuery built = any.build();
        return prefixes.size() == 1 ? built.clauses().getFirst().query() : built;
    }

    private List<List<String>> termsByPosition(String text) {
        List<List<String>> positions = new ArrayList<>();
        try (TokenStream tokens = analyzer.tokenStream(field.name(), text)) {
            CharTermAttribute term = tokens.addAttribute(CharTermAttribute.class);
            PositionIncrementAttribute step = tokens.addAttribute(PositionIncrementAttribute.class);
            tokens.reset();
            while (tokens.incrementToken()) {
                if (positions.isEmpty() || step.getPositionIncrement() > 0) {
                    positions.add(new ArrayList<>());
                }
                positions.getLast().add(term.toString());
            }
            tokens.end();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return positions;
    }

    private boolean isAnalyzed() {
        return field.type().isAnalyzed() || !options.getAnalyzer().isEmpty();
    }

    private String admit(Value text) {
        return context.admit(Values.toText(text));
    }

    private @Nullable Query withMinimum(@Nullable Query query) {
        return query == null ? null : MinimumShouldMatch.apply(query, options.getMinimumShouldMatch());
    }

    private @Nullable Query lenient(Supplier<@Nullable Query> build) {
        return TextContext.leniently(options, build);
    }

    private static KindredException invalid(String reason) {
        return new KindredException(ErrorCode.INVALID_QUERY, reason);
    }
}

package dev.kindred.engine.query.text;

import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.terms.Fuzziness;
import dev.kindred.engine.query.terms.PatternQueries;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.MultiMatchType;
import dev.kindred.proto.v1.QueryStringQuery;
import dev.kindred.proto.v1.RangeQuery;
import dev.kindred.proto.v1.TextOperator;
import dev.kindred.proto.v1.TextOptions;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.TimeZones;
import dev.kindred.schema.values.Values;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.core.KeywordAnalyzer;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.queryparser.classic.Token;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** {@code query_string}: Lucene's classic grammar, with the queries for each field made as the mapping says. */
final class QueryStringParser extends QueryParser {
    private static final String EXISTS = "_exists_";
    private static final String MISSING = "_missing_";
    private static final Pattern COMPARISON = Pattern.compile("([<>])(=?)(.+)", Pattern.DOTALL);

    /** Only so that Lucene has one: every word is analyzed by the analyzer of its field. */
    private static final Analyzer UNUSED = new KeywordAnalyzer();

    private final TextContext context;
    private final QueryStringQuery query;
    private final FieldSet defaultFields;
    private final TextOptions options;
    private final QuerySyntax syntax;
    private final MultiFieldText words;
    private final MultiFieldText phrases;

    @SuppressWarnings("NullAway") // a null default field is how Lucene says that a word names none
    QueryStringParser(TextContext context, QueryStringQuery query) {
        super(null, UNUSED);
        this.context = context;
        this.query = query;
        this.defaultFields = FieldSet.of(context.fields(), query.getFieldsList());
        this.options = defaultFields.withLeniency(query.getOptions());
        this.syntax = new QuerySyntax(context, options);
        Float tieBreaker = query.hasTieBreaker() ? query.getTieBreaker() : null;
        TextOptions forWords = QuerySyntax.forWords(options);
        this.words = new MultiFieldText(context, forWords, tieBreaker);
        this.phrases = query.getQuoteAnalyzer().isEmpty()
                ? words
                : new MultiFieldText(
                        context,
                        forWords.toBuilder()
                                .setAnalyzer(query.getQuoteAnalyzer())
                                .build(),
                        tieBreaker);
        setDefaultOperator(options.getOperator() == TextOperator.TEXT_OPERATOR_AND ? Operator.AND : Operator.OR);
        setPhraseSlop(query.getPhraseSlop());
    }

    Query compile() {
        TimeZones.parse(query.getTimeZone()); // refused even if no date needs it
        String text = QuerySyntax.checked(query.getEscape() ? escape(query.getQuery()) : query.getQuery());
        if (text.isBlank()) {
            return MatchNoDocsQuery.INSTANCE;
        }
        try {
            return syntax.finish(parse(text));
        } catch (ParseException | IllegalArgumentException e) {
            if (e.getCause() instanceof IndexSearcher.TooManyClauses tooMany) {
                throw tooMany;
            }
            String cause = String.valueOf(
                            Objects.requireNonNullElse(e.getCause(), e).getMessage())
                    .lines()
                    .findFirst()
                    .orElse("");
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "cannot parse the query string " + Values.quote(text) + ": " + Values.quote(cause),
                    e);
        }
    }

    @Override
    protected @Nullable Query getFieldQuery(@Nullable String name, String text, boolean quoted) {
        if (EXISTS.equals(name)) {
            return context.values().exists(text);
        }
        if (MISSING.equals(name)) {
            return getBooleanQuery(List.of(new BooleanClause(context.values().exists(text), Occur.MUST_NOT)));
        }
        if (quoted) {
            return getFieldQuery(name, text, getPhraseSlop());
        }
        Matcher comparison = COMPARISON.matcher(text);
        if (name != null && comparison.matches()) {
            boolean inclusive = !comparison.group(2).isEmpty();
            return comparison.group(1).equals(">")
                    ? getRangeQuery(name, comparison.group(3), null, inclusive, true)
                    : getRangeQuery(name, null, comparison.group(3), true, inclusive);
        }
        FieldSet fields = fieldsOf(name);
        if (name != null && fields.entries().isEmpty()) {
            return context.values().term(name, Values.of(text));
        }
        if (name != null && !query.getTimeZone().isEmpty() && isDate(name)) {
            return getRangeQuery(name, text, text, true, true);
        }
        return words.match(query.getType(), fields, Values.of(text), getPhraseSlop());
    }

    @Override
    protected @Nullable Query getFieldQuery(@Nullable String name, String text, int slop) {
        if (EXISTS.equals(name) || MISSING.equals(name)) {
            return getFieldQuery(name, text, false);
        }
        FieldSet fields = fieldsOf(name).withSuffix(context.fields(), query.getQuoteFieldSuffix());
        return phrases.match(MultiMatchType.MULTI_MATCH_TYPE_PHRASE, fields, Values.of(text), slop);
    }

    @Override
    protected @Nullable Query getRangeQuery(
            @Nullable String name,
            @Nullable String lower,
            @Nullable String upper,
            boolean withLower,
            boolean withUpper) {
        return inEach(name, field -> {
            RangeQuery.Builder range =
                    RangeQuery.newBuilder().setField(field.mapped().path()).setTimeZone(query.getTimeZone());
            Value from = lower == null ? Values.NULL : Values.of(syntax.normalize(field, lower));
            Value to = upper == null ? Values.NULL : Values.of(syntax.normalize(field, upper));
            range = withLower ? range.setGte(from) : range.setGt(from);
            range = withUpper ? range.setLte(to) : range.setLt(to);
            return context.values().range(range.build());
        });
    }

    @Override
    protected @Nullable Query getPrefixQuery(@Nullable String name, String prefix) {
        return inEach(name, field -> syntax.prefix(field, prefix, query.getAnalyzeWildcard(), query.getRewrite()));
    }

    @Override
    protected @Nullable Query getWildcardQuery(@Nullable String name, String pattern) throws ParseException {
        if (pattern.equals("*")) {
            if (name == null ? defaultFields.everything() : name.equals("*")) {
                return MatchAllDocsQuery.INSTANCE;
            }
            return name == null
                    ? inEach(
                            null,
                            field -> context.values().exists(field.mapped().path()))
                    : context.values().exists(name);
        }
        if (query.hasAllowLeadingWildcard()
                && !query.getAllowLeadingWildcard()
                && (pattern.startsWith("*") || pattern.startsWith("?"))) {
            throw new ParseException("a leading * or ? is not allowed");
        }
        return inEach(name, field -> {
            String normalized = PatternQueries.normalizeWildcard(syntax.analyzerOf(field), field, pattern);
            return context.patterns().wildcard(field, normalized, false, query.getRewrite());
        });
    }

    @Override
    protected @Nullable Query getRegexpQuery(@Nullable String name, String pattern) {
        return inEach(name, field -> {
            var regexp = dev.kindred.proto.v1.RegexpQuery.newBuilder()
                    .setField(field.mapped().path())
                    .setPattern(syntax.normalize(field, pattern))
                    .setRewrite(query.getRewrite());
            if (query.hasMaxDeterminizedStates()) {
                regexp.setMaxDeterminizedStates(query.getMaxDeterminizedStates());
            }
            return context.patterns().regexp(regexp.build());
        });
    }

    @Override
    protected float getFuzzyDistance(Token tilde, String word) {
        String given = tilde.image.substring(1);
        return Fuzziness.parse(given.isEmpty() ? options.getFuzzy().getFuzziness() : given)
                .editsFor(word);
    }

    @Override
    protected @Nullable Query getFuzzyQuery(@Nullable String name, String word, float edits) {
        return inEach(name, field -> syntax.fuzzy(field, word, (int) edits));
    }

    /** Lucene's query of only negations matches nothing, where users mean "everything else". */
    @Override
    protected @Nullable Query getBooleanQuery(List<BooleanClause> clauses) {
        if (clauses.isEmpty()) {
            return null;
        }
        BooleanQuery.Builder bool = new BooleanQuery.Builder().add(clauses);
        if (clauses.stream().allMatch(BooleanClause::isProhibited)) {
            bool.add(MatchAllDocsQuery.INSTANCE, Occur.FILTER);
        }
        return bool.build();
    }

    private @Nullable Query inEach(@Nullable String name, Function<SearchField, @Nullable Query> build) {
        return fieldsOf(name)
                .each(
                        words.tieBreakerOf(query.getType()),
                        field -> TextContext.leniently(options, () -> build.apply(field)));
    }

    private boolean isDate(String name) {
        SearchField field = context.fields().field(name);
        return field != null && field.type().isDate();
    }

    private FieldSet fieldsOf(@Nullable String name) {
        return name == null ? defaultFields : FieldSet.of(context.fields(), name);
    }
}

package dev.kindred.engine.query.text;

import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.v1.MultiMatchType;
import dev.kindred.proto.v1.SimpleQueryFlag;
import dev.kindred.proto.v1.SimpleQueryStringQuery;
import dev.kindred.proto.v1.TextOperator;
import dev.kindred.proto.v1.TextOptions;
import dev.kindred.schema.values.Values;
import java.util.List;
import java.util.Map;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.core.KeywordAnalyzer;
import org.apache.lucene.queryparser.simple.SimpleQueryParser;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** {@code simple_query_string}: Lucene's forgiving grammar, in which a word scores the sum over its fields. */
final class SimpleQueryStringParser extends SimpleQueryParser {
    /** Only so that Lucene has one: every word is analyzed by the analyzer of its field. */
    private static final Analyzer UNUSED = new KeywordAnalyzer();

    private static final float SUM = 1;

    private final TextContext context;
    private final SimpleQueryStringQuery query;
    private final FieldSet fields;
    private final QuerySyntax syntax;
    private final MultiFieldText words;

    SimpleQueryStringParser(TextContext context, SimpleQueryStringQuery query) {
        super(UNUSED, Map.of(), operatorsOf(query.getFlagsList()));
        this.context = context;
        this.query = query;
        this.fields = FieldSet.of(context.fields(), query.getFieldsList());
        TextOptions options = fields.withLeniency(query.getOptions());
        this.syntax = new QuerySyntax(context, options);
        this.words = new MultiFieldText(context, QuerySyntax.forWords(options), null);
        setDefaultOperator(options.getOperator() == TextOperator.TEXT_OPERATOR_AND ? Occur.MUST : Occur.SHOULD);
    }

    Query compile() {
        return syntax.finish(parse(QuerySyntax.checked(query.getQuery())));
    }

    @Override
    protected @Nullable Query newDefaultQuery(String text) {
        return words.match(MultiMatchType.MULTI_MATCH_TYPE_MOST_FIELDS, fields, Values.of(text), 0);
    }

    @Override
    protected @Nullable Query newPhraseQuery(String text, int slop) {
        FieldSet quoted = fields.withSuffix(context.fields(), query.getQuoteFieldSuffix());
        return words.match(MultiMatchType.MULTI_MATCH_TYPE_PHRASE, quoted, Values.of(text), slop);
    }

    @Override
    protected @Nullable Query newFuzzyQuery(String word, int edits) {
        return fields.each(SUM, field -> syntax.fuzzy(field, word, edits));
    }

    @Override
    protected @Nullable Query newPrefixQuery(String prefix) {
        return fields.each(SUM, field -> syntax.prefix(field, prefix, query.getAnalyzeWildcard(), ""));
    }

    private static int operatorsOf(List<SimpleQueryFlag> flags) {
        int operators = flags.isEmpty() ? -1 : 0;
        for (SimpleQueryFlag flag : flags) {
            operators |= switch (Options.known(flag, "flags")) {
                case SIMPLE_QUERY_FLAG_ALL -> -1;
                case SIMPLE_QUERY_FLAG_NONE, UNRECOGNIZED -> 0;
                case SIMPLE_QUERY_FLAG_AND -> AND_OPERATOR;
                case SIMPLE_QUERY_FLAG_NOT -> NOT_OPERATOR;
                case SIMPLE_QUERY_FLAG_OR -> OR_OPERATOR;
                case SIMPLE_QUERY_FLAG_PREFIX -> PREFIX_OPERATOR;
                case SIMPLE_QUERY_FLAG_PHRASE -> PHRASE_OPERATOR;
                case SIMPLE_QUERY_FLAG_PRECEDENCE -> PRECEDENCE_OPERATORS;
                case SIMPLE_QUERY_FLAG_ESCAPE -> ESCAPE_OPERATOR;
                case SIMPLE_QUERY_FLAG_WHITESPACE -> WHITESPACE_OPERATOR;
                case SIMPLE_QUERY_FLAG_FUZZY -> FUZZY_OPERATOR;
                case SIMPLE_QUERY_FLAG_NEAR -> NEAR_OPERATOR;
            };
        }
        return operators;
    }
}

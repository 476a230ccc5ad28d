package dev.kindred.engine.query.terms;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.ConstantKeywordSearchField;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FuzzyOptions;
import dev.kindred.proto.v1.PatternQuery;
import java.util.function.Function;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.AutomatonQuery;
import org.apache.lucene.search.FuzzyQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.MultiTermQuery;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.automaton.Automaton;
import org.apache.lucene.util.automaton.Operations;

/** Compiles the queries that stand for many terms of a text or keyword field. */
public final class PatternQueries {
    public static final int DEFAULT_EXPANSIONS = 50;

    private static final int MAX_FUZZY_CHARS = 255;

    /** About what Lucene's tables take for one state of a typical pattern, once it is spelled out in UTF-8. */
    private static final int BYTES_PER_STATE = 2_048;

    private final Fields fields;
    private final SearchAccount account;
    private final String indexName;

    public PatternQueries(Fields fields, SearchAccount account, String indexName) {
        this.indexName = indexName;
        this.fields = fields;
        this.account = account;
    }

    /** Whether a field's terms are text, so that patterns apply to them. */
    public static boolean holdsStrings(SearchField field) {
        return field.hasTerms() || field.type().isKeyword() || field.type().isAnalyzed();
    }

    public Query prefix(PatternQuery prefix) {
        if (prefix.getField().equals(ValueQueries.INDEX_FIELD)) {
            return ofIndex(PatternAutomata.prefix(prefix.getPattern(), prefix.getCaseInsensitive()));
        }
        return onField(
                "prefix",
                prefix.getField(),
                field -> prefix(
                        field,
                        asIndexed(field, prefix.getPattern()),
                        prefix.getCaseInsensitive(),
                        prefix.getRewrite()));
    }

    public Query prefix(SearchField field, String prefix, boolean ignoreCase, String rewrite) {
        requireStrings(field, "prefix");
        Query indexed = ignoreCase ? null : field.indexedPrefixQuery(prefix);
        if (indexed != null) {
            return indexed;
        }
        if (ignoreCase || field instanceof ConstantKeywordSearchField) {
            return matching(field, prefix + "*", PatternAutomata.prefix(prefix, ignoreCase), rewrite);
        }
        Term term = new Term(field.name(), PatternAutomata.checked(field.termPrefix() + prefix));
        reserve(term.bytes().length);
        return new PrefixQuery(term, rewriteFor(field, rewrite));
    }

    public Query wildcard(PatternQuery wildcard) {
        if (wildcard.getField().equals(ValueQueries.INDEX_FIELD)) {
            return ofIndex(PatternAutomata.wildcard(wildcard.getPattern(), wildcard.getCaseInsensitive()));
        }
        return onField("wildcard", wildcard.getField(), field -> {
            String pattern = field.type().isKeyword()
                    ? normalizeWildcard(field.searchAnalyzer(), field, wildcard.getPattern())
                    : wildcard.getPattern();
            return wildcard(field, pattern, wildcard.getCaseInsensitive(), wildcard.getRewrite());
        });
    }

    public Query wildcard(SearchField field, String pattern, boolean ignoreCase, String rewrite) {
        requireStrings(field, "wildcard");
        return matching(field, pattern, PatternAutomata.wildcard(pattern, ignoreCase), rewrite);
    }

    public Query regexp(dev.kindred.proto.v1.RegexpQuery regexp) {
        return onField("regexp", regexp.getField(), field -> {
            requireStrings(field, "regexp");
            int work = regexp.hasMaxDeterminizedStates()
                    ? Options.atLeast(1, regexp.getMaxDeterminizedStates(), "max_determinized_states")
                    : PatternAutomata.DEFAULT_WORK;
            String pattern = asIndexed(field, regexp.getPattern());
            Automaton automaton =
                    PatternAutomata.regexp(pattern, regexp.getFlagsList(), regexp.getCaseInsensitive(), work);
            return matching(field, "/" + pattern + "/", automaton, regexp.getRewrite());
        });
    }

    public Query fuzzy(dev.kindred.proto.v1.FuzzyQuery fuzzy) {
        int expansions = fuzzy.hasMaxExpansions() ? fuzzy.getMaxExpansions() : DEFAULT_EXPANSIONS;
        return onField(
                "fuzzy",
                fuzzy.getField(),
                field -> fuzzy(field, asIndexed(field, fuzzy.getValue()), fuzzy.getOptions(), expansions));
    }

    public Query fuzzy(SearchField field, String word, FuzzyOptions options, int maxExpansions) {
        requireStrings(field, "fuzzy");
        if (field instanceof ConstantKeywordSearchField) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "[fuzzy] does not work on the constant_keyword ["
                            + field.mapped().path() + "]");
        }
        String shared = field.termPrefix();
        int expansions =
                Math.min(Options.atLeast(1, maxExpansions, "max_expansions"), IndexSearcher.getMaxClauseCount());
        return new FuzzyQuery(
                new Term(field.name(), Options.notLongerThan(MAX_FUZZY_CHARS, shared + word, "a fuzzy term")),
                Fuzziness.parse(options.getFuzziness()).editsFor(word),
                Math.min(Options.atLeast(0, options.getPrefixLength(), "prefix_length"), word.length())
                        + shared.codePointCount(0, shared.length()),
                expansions,
                !options.hasTranspositions() || options.getTranspositions(),
                Rewrites.parse(options.getRewrite(), FuzzyQuery.defaultRewriteMethod(expansions)));
    }

    /** Normalizes the literal parts of a wildcard pattern, as by lowering their case. */
    public static String normalizeWildcard(Analyzer analyzer, SearchField field, String pattern) {
        StringBuilder normalized = new StringBuilder();
        int literalStart = 0;
        for (int i = 0; i < pattern.length(); i++) {
            char next = pattern.charAt(i);
            if (next == '*' || next == '?' || next == '\\') {
                int end = Math.min(pattern.length(), next == '\\' ? i + 2 : i + 1);
                normalized
                        .append(normalize(analyzer, field, pattern.substring(literalStart, i)))
                        .append(pattern, i, end);
                literalStart = end;
                i = end - 1;
            }
        }
        return normalized
                .append(normalize(analyzer, field, pattern.substring(literalStart)))
                .toString();
    }

    /** Applies only the parts of an analyzer that work a character at a time. */
    public static String normalize(Analyzer analyzer, SearchField field, String text) {
        return text.isEmpty() ? text : analyzer.normalize(field.name(), text).utf8ToString();
    }

    Query ignoringCase(SearchField field, String term) {
        requireStrings(field, "case_insensitive");
        return matching(field, term, PatternAutomata.literal(asIndexed(field, term), true), "");
    }

    private Query ofIndex(Automaton names) {
        return Operations.run(names, indexName) ? MatchAllDocsQuery.INSTANCE : MatchNoDocsQuery.INSTANCE;
    }

    private Query onField(String queryName, String name, Function<SearchField, Query> compile) {
        Options.require(!name.isEmpty(), queryName, "field");
        if (name.equals(ValueQueries.INDEX_FIELD)) {
            throw KindredException.unsupported("[" + queryName + "] on [_index]");
        }
        SearchField field = fields.field(name);
        return field == null ? MatchNoDocsQuery.INSTANCE : compile.apply(field);
    }

    private Query matching(SearchField field, String description, Automaton automaton, String rewrite) {
        if (field instanceof ConstantKeywordSearchField constant) {
            return constant.matching(value -> Operations.run(automaton, value));
        }
        Automaton terms =
                field.termPrefix().isEmpty() ? automaton : PatternAutomata.after(field.termPrefix(), automaton);
        reserve(terms.getNumStates());
        return new AutomatonQuery(
                new Term(field.name(), field.termPrefix() + description), terms, false, rewriteFor(field, rewrite));
    }

    private void reserve(int states) {
        account.checkCancelled();
        account.reserve((long) states * BYTES_PER_STATE, "the patterns of the query");
    }

    private static MultiTermQuery.RewriteMethod rewriteFor(SearchField field, String rewrite) {
        return field.mapped().isIndexed()
                ? Rewrites.parse(rewrite, MultiTermQuery.CONSTANT_SCORE_BLENDED_REWRITE)
                : MultiTermQuery.DOC_VALUES_REWRITE;
    }

    private static String asIndexed(SearchField field, String text) {
        return field.type().isKeyword() ? normalize(field.searchAnalyzer(), field, text) : text;
    }

    private static void requireStrings(SearchField field, String queryName) {
        if (!holdsStrings(field)) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "[" + queryName + "] works only on keyword and text fields, and ["
                            + field.mapped().path() + "] is neither");
        }
        if (!field.hasTerms() && (field.type().isAnalyzed() || !field.hasDocValues())) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "cannot search on the field [" + field.mapped().path() + "], since it is not indexed");
        }
    }
}

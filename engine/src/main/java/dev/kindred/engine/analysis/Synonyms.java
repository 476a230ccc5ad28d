package dev.kindred.engine.analysis;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.schema.analysis.RuleSyntax;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.synonym.SynonymFilter;
import org.apache.lucene.analysis.synonym.SynonymGraphFilter;
import org.apache.lucene.analysis.synonym.SynonymMap;
import org.apache.lucene.util.CharsRef;
import org.apache.lucene.util.CharsRefBuilder;

/** Builds the table of a synonym filter. */
final class Synonyms extends SynonymMap.Parser {
    private final TokenFilterDefinition.Synonyms options;

    private Synonyms(TokenFilterDefinition.Synonyms options, Analyzer phrases) {
        super(true, phrases);
        this.options = options;
    }

    @SuppressWarnings("deprecation") // Mappings still name the filter that makes no graph, and its positions differ.
    static UnaryOperator<TokenStream> filter(TokenFilterDefinition.Synonyms options, Analyzer phrases, boolean graph) {
        try (phrases) {
            Synonyms builder = new Synonyms(options, phrases);
            builder.parse(Reader.nullReader());
            SynonymMap table = builder.build();
            if (table.fst == null) {
                return UnaryOperator.identity();
            }
            return graph
                    ? tokens -> new SynonymGraphFilter(tokens, table, false)
                    : tokens -> new SynonymFilter(tokens, table, false);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Adds the rules of the definition; there is no text left to read. */
    @Override
    public void parse(Reader unused) throws IOException {
        for (RuleSyntax.Synonym rule : RuleSyntax.synonyms(options)) {
            List<CharsRef> targets = analyzeAll(rule.to());
            for (CharsRef source : analyzeAll(rule.from())) {
                boolean keepsSource = targets.contains(source);
                for (CharsRef target : targets) {
                    if (!target.equals(source)) {
                        add(source, target, keepsSource);
                    }
                }
            }
        }
    }

    private List<CharsRef> analyzeAll(List<String> phrases) throws IOException {
        List<CharsRef> analyzed = new ArrayList<>();
        for (String phrase : phrases) {
            tryAnalyze(phrase).ifPresent(analyzed::add);
        }
        return analyzed;
    }

    /** Empty for a phrase that the filters before this one remove or break up, since no text could then match it. */
    private Optional<CharsRef> tryAnalyze(String phrase) throws IOException {
        try {
            boolean hasSeparator = phrase.indexOf(SynonymMap.WORD_SEPARATOR) >= 0;
            return hasSeparator ? Optional.empty() : Optional.of(analyze(phrase, new CharsRefBuilder()));
        } catch (IllegalArgumentException | KindredException e) {
            return Optional.empty();
        }
    }
}

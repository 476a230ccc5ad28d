package dev.kindred.engine.analysis;

import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.standard.StandardAnalyzer;

/**
 * An analyzer, and what indexing needs to know of it.
 *
 * @param lucene for queries and highlighting
 * @param indexing makes the same terms at the same positions, but its offsets mean nothing
 * @param positionGap between the values of an array, unless the field has its own
 * @param tame whether it is sure to succeed on any text, with short terms and no more of them than characters
 */
public record TextAnalyzer(Analyzer lucene, Analyzer indexing, int positionGap, boolean tame) {
    /** The standard analyzer with no options. */
    static final TextAnalyzer STANDARD = of(new StandardAnalyzer(), true);

    /** Whether {@link StandardTerms} can stand in for it. */
    public boolean isStandard() {
        return equals(STANDARD);
    }

    static TextAnalyzer of(Analyzer analyzer, boolean tame) {
        return new TextAnalyzer(analyzer, analyzer, Analyzers.DEFAULT_POSITION_GAP, tame);
    }
}

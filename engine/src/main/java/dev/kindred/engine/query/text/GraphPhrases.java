package dev.kindred.engine.query.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.TermToBytesRefAttribute;
import org.apache.lucene.index.Term;
import org.apache.lucene.queries.spans.SpanNearQuery;
import org.apache.lucene.queries.spans.SpanOrQuery;
import org.apache.lucene.queries.spans.SpanQuery;
import org.apache.lucene.queries.spans.SpanTermQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.util.graph.GraphTokenStreamFiniteStrings;

/**
 * Makes the query for a phrase that holds synonyms of several words. It has one clause for each stretch of the phrase,
 * where Lucene would list every way of reading the whole, and so it scores as OpenSearch does.
 */
final class GraphPhrases {
    private GraphPhrases() {}

    static SpanQuery exact(String field, TokenStream tokens) throws IOException {
        tokens.reset();
        GraphTokenStreamFiniteStrings graph = new GraphTokenStreamFiniteStrings(tokens);
        int[] junctions = graph.articulationPoints();
        List<SpanQuery> stretches = new ArrayList<>();
        for (int i = 0; i <= junctions.length; i++) {
            int start = i == 0 ? 0 : junctions[i - 1];
            int end = i == junctions.length ? -1 : junctions[i];
            stretches.add(anyReading(field, graph.getFiniteStrings(start, end)));
        }
        return inOrder(stretches);
    }

    private static SpanQuery anyReading(String field, Iterator<TokenStream> readings) throws IOException {
        List<SpanQuery> alternatives = new ArrayList<>();
        while (readings.hasNext()) {
            TokenStream reading = readings.next();
            TermToBytesRefAttribute term = reading.getAttribute(TermToBytesRefAttribute.class);
            List<SpanQuery> words = new ArrayList<>();
            reading.reset();
            while (reading.incrementToken()) {
                addWithinLimit(words, new SpanTermQuery(new Term(field, term.getBytesRef())));
            }
            addWithinLimit(alternatives, inOrder(words));
        }
        return alternatives.size() == 1
                ? alternatives.getFirst()
                : new SpanOrQuery(alternatives.toArray(SpanQuery[]::new));
    }

    private static SpanQuery inOrder(List<SpanQuery> parts) {
        return parts.size() == 1 ? parts.getFirst() : new SpanNearQuery(parts.toArray(SpanQuery[]::new), 0, true);
    }

    private static void addWithinLimit(List<SpanQuery> clauses, SpanQuery clause) {
        if (clauses.size() == IndexSearcher.getMaxClauseCount()) {
            throw new IndexSearcher.TooManyClauses();
        }
        clauses.add(clause);
    }
}

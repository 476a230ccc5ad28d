package dev.kindred.engine.joins.matches;

import org.apache.lucene.search.AbstractDocIdSetIterator;

/** Documents of one segment, each with a score. */
public abstract class ScoredIterator extends AbstractDocIdSetIterator {
    /** The score of the current document. */
    public abstract float score();
}

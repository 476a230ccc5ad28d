package dev.kindred.engine.joins;

import org.apache.lucene.search.AbstractDocIdSetIterator;

/** Documents of one segment, each with a score. */
abstract class ScoredIterator extends AbstractDocIdSetIterator {
    /** The score of the current document. */
    abstract float score();
}

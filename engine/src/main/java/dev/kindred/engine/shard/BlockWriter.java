package dev.kindred.engine.shard;

import dev.kindred.engine.documents.ParsedDocument;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.Linker;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.mapping.Relations;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.store.AlreadyClosedException;

/** Links parsed documents and hands them to Lucene. Thread-safe. */
final class BlockWriter {
    private final IndexWriter writer;
    private final Relations relations;

    BlockWriter(IndexWriter writer, Relations relations) {
        this.writer = writer;
        this.relations = relations;
    }

    /**
     * Adds a document, in place of the one with its key if {@code replaces}.
     *
     * @throws KindredException if Lucene refuses this document for what it holds; then nothing has changed
     * @throws IOException if the writer is broken
     */
    void add(String id, ParsedDocument document, boolean replaces, Linker linker) throws IOException {
        link(id, document, linker);
        try {
            if (replaces) {
                writer.updateDocuments(document.key(), document.block());
            } else {
                writer.addDocuments(document.block());
            }
        } catch (RuntimeException e) {
            // Lucene closes the writer on any failure that is not confined to one document.
            if (writer.getTragicException() != null
                    || e instanceof AlreadyClosedException
                    || e instanceof UncheckedIOException) {
                throw new IOException("the index writer has failed", e);
            }
            throw refusal(e);
        }
    }

    /** A failure that a document's content causes, and so the same on every copy. */
    static KindredException refusal(RuntimeException cause) {
        return cause instanceof KindredException known
                ? known
                : new KindredException(
                        ErrorCode.INVALID_DOCUMENT, "failed to index the document: " + cause.getMessage(), cause);
    }

    private void link(String id, ParsedDocument document, Linker linker) throws IOException {
        String relation = document.relation();
        if (relations.mayHaveChildren(relation)) {
            linker.asParent(relation, id, document.root()::add);
        }
        String parent = relations.parentOf(relation);
        if (parent != null) {
            linker.asChild(new Link(parent, relation), document.parentId(), document.root()::add);
        }
    }
}

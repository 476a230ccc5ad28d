package dev.kindred.engine.shard;

import dev.kindred.engine.documents.ParsedDocument;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.Linker;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.mapping.Relations;
import java.io.IOException;
import org.apache.lucene.index.IndexWriter;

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
     * @throws KindredException if an analyzer fails on this document, or its positions overflow;
     *     then nothing has changed. Any other exception may
     *     be this copy's alone, and must fail the whole batch
     */
    void add(String id, ParsedDocument document, boolean replaces, Linker linker) throws IOException {
        link(id, document, linker);
        try {
            if (replaces) {
                writer.updateDocuments(document.key(), document.block());
            } else {
                writer.addDocuments(document.block());
            }
        } catch (KindredException | IllegalArgumentException e) {
            // Lucene closes the writer on any failure that is not confined to one document.
            if (writer.getTragicException() != null) {
                throw new IOException("the index writer has failed", e);
            }
            if (e instanceof IllegalArgumentException && document.mayOverflowPositions()) {
                throw new KindredException(
                        ErrorCode.INVALID_DOCUMENT,
                        "a field has more than " + IndexWriter.MAX_POSITION + " positions, counting dropped tokens",
                        e);
            }
            throw e;
        }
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

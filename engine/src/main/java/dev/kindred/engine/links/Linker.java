package dev.kindred.engine.links;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.util.BytesRef;

/**
 * Makes the link fields of a batch of documents. It belongs to one thread at a time, and must stay open until the index
 * writer has taken or refused those documents: until then the {@link LinkTable} keeps their slots reserved.
 */
public final class Linker implements AutoCloseable {
    private final LinkTable table;
    private final long ticket;
    private final Map<String, SlotFinder> finders = new HashMap<>();
    // Lucene looks fields up by name for every document, so a name is built, and hashed, once.
    private final Map<String, FieldNames> parentFields = new HashMap<>();
    private final Map<Link, FieldNames> childFields = new HashMap<>();

    private record FieldNames(String key, String slot) {}

    Linker(LinkTable table, long ticket) {
        this.table = table;
        this.ticket = ticket;
    }

    /** Adds the fields that let children find a document. Every document of a parent relation needs them. */
    public void asParent(String relation, String id, Consumer<IndexableField> document) throws IOException {
        FieldNames names = parentFields.computeIfAbsent(
                relation, added -> new FieldNames(LinkFields.key(added), LinkFields.ownSlot(added)));
        addFields(names, relation, id, document);
    }

    /** Adds the fields that tie a document to its one parent, which need not exist yet. */
    public void asChild(Link link, String parentId, Consumer<IndexableField> document) throws IOException {
        FieldNames names = childFields.computeIfAbsent(
                link, added -> new FieldNames(LinkFields.key(added.parent()), LinkFields.parentSlot(added)));
        addFields(names, link.parent(), parentId, document);
    }

    @Override
    public void close() {
        table.release(ticket);
    }

    SlotFinder finder(Links links, String relation) throws IOException {
        SlotFinder finder = finders.get(relation);
        if (finder == null || !finder.reads(links)) {
            finder = new SlotFinder(links, relation);
            finders.put(relation, finder);
        }
        return finder;
    }

    private void addFields(FieldNames names, String relation, String id, Consumer<IndexableField> document)
            throws IOException {
        BytesRef term = new BytesRef(id);
        // Ids that differ only in unpaired surrogates are one term in the index, so they must be one key here.
        String key = term.length == id.length() ? id : term.utf8ToString();
        int slot = table.slotFor(new PendingSlots.Key(relation, key), term, this, ticket);
        document.accept(new StringField(names.key(), term, Field.Store.NO));
        document.accept(new NumericDocValuesField(names.slot(), slot));
    }
}

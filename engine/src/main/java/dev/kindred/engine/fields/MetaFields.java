package dev.kindred.engine.fields;

import org.apache.lucene.index.Term;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;

/** The Lucene fields that every document has. Their names and encodings are part of the stored format. */
public final class MetaFields {
    /** A term of the id in UTF-8. Without types it is the key, and nested documents carry it too. */
    public static final String ID = "_id";
    /** A term of "TYPE#ID": the key in a typed index, which nested documents carry too. */
    public static final String UID = "_uid";
    /** A term and sorted doc values, in a typed index. */
    public static final String TYPE = "_type";
    /** A term and sorted doc values of the parent's id, on the children of a typed index. */
    public static final String PARENT = "_parent";
    /** A term and binary doc values, if the document has a routing. */
    public static final String ROUTING = "_routing";
    /** Stored bytes. */
    public static final String SOURCE = "_source";
    /** Numeric doc values, like the next two. Nested documents have none of them. */
    public static final String VERSION = "_version";

    public static final String SEQ_NO = "_seq_no";
    public static final String PRIMARY_TERM = "_primary_term";
    /** A term on each nested document. */
    public static final String NESTED_PATH = "_nested_path";
    /** A term for each field whose malformed value was skipped. */
    public static final String IGNORED = "_ignored";
    /** Sorted doc values of the id. Lucene wants a field alike in all documents, and nested ones have only the term. */
    public static final String ID_VALUES = ".id";

    private MetaFields() {}

    /**
     * The term that all the Lucene documents of one document have. Its root is the last of them.
     *
     * @param type empty in an index without types
     */
    public static Term keyTerm(String type, String id) {
        return type.isEmpty() ? new Term(ID, id) : new Term(UID, type + "#" + id);
    }

    /** Sorted doc values of a parent's id, on that parent and on its children. */
    public static String parentIdValues(String parentRelation) {
        return ".parent#" + parentRelation;
    }

    /** Sorted set doc values of the terms of a text field with {@code fielddata}. */
    static String termValues(String path) {
        return ".terms#" + path;
    }

    /** Terms and sorted set doc values of a flat object: each key, a separator and its value. */
    static String keyedValues(String path) {
        return ".keyed#" + path;
    }

    /** Matches every document but the nested ones. Each root follows its nested documents in one block. */
    public static Query rootDocuments() {
        return new FieldExistsQuery(PRIMARY_TERM);
    }

    /** Matches the nested documents of a path. Each follows those nested within it, and they are in source order. */
    public static Query nestedDocuments(String path) {
        return new TermQuery(new Term(NESTED_PATH, path));
    }
}

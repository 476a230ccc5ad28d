package dev.kindred.engine.links;

import org.jspecify.annotations.Nullable;

/**
 * The Lucene fields that store links. Their names hold the relations, so that a segment can be read with no mapping,
 * and start with dots, which no mapped field can. They are part of the stored format.
 */
public final class LinkFields {
    private static final String KEY = "..link1.key#";
    private static final String OWN_SLOT = "..link1.slot#";
    private static final String PARENT_SLOT = "..link1.parent#";

    private LinkFields() {}

    /** The term field that holds a parent's id, on that parent and on each of its children. */
    public static String key(String parentRelation) {
        return KEY + parentRelation;
    }

    /** The numeric doc values that hold a document's own slot. Exactly the documents of the relation have them. */
    static String ownSlot(String parentRelation) {
        return OWN_SLOT + parentRelation;
    }

    /** The numeric doc values that hold the slot of a child's parent. Exactly the children of the link have them. */
    public static String parentSlot(Link link) {
        // A relation's name may hold any character, so a length marks where the first one ends.
        return PARENT_SLOT + link.parent().length() + '#' + link.parent() + link.child();
    }

    static @Nullable String relationOfOwnSlot(String field) {
        return field.startsWith(OWN_SLOT) ? field.substring(OWN_SLOT.length()) : null;
    }

    static @Nullable Link linkOfParentSlot(String field) {
        if (!field.startsWith(PARENT_SLOT)) {
            return null;
        }
        int parentStart = field.indexOf('#', PARENT_SLOT.length()) + 1;
        int childStart = parentStart + Integer.parseInt(field, PARENT_SLOT.length(), parentStart - 1, 10);
        return new Link(field.substring(parentStart, childStart), field.substring(childStart));
    }
}

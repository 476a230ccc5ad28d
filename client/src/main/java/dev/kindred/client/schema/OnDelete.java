package dev.kindred.client.schema;

/** What deleting a parent does to its children. */
public enum OnDelete {
    /** They stay, as orphans. */
    KEEP,
    /** They are deleted in the same step, under their own children's policies. */
    CASCADE,
    /** The delete fails while there are any. */
    RESTRICT
}

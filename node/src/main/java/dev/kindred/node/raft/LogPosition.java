package dev.kindred.node.raft;

import dev.kindred.proto.internal.EntryRef;

/** An entry of a group's log. */
public record LogPosition(long term, long index) {
    /** The place before the first entry. */
    public static final LogPosition NONE = new LogPosition(0, -1);

    static LogPosition of(EntryRef entry) {
        return new LogPosition(entry.getTerm(), entry.getIndex());
    }

    EntryRef toRef() {
        return EntryRef.newBuilder().setTerm(term).setIndex(index).build();
    }
}

package dev.kindred.engine.aggregations.values;

import dev.kindred.engine.aggregations.execution.Workspace;
import java.io.IOException;

/** Reads the values of the documents of one segment, as longs. Documents may repeat, but never go back. */
public abstract class Cursor {
    private final Workspace workspace;
    private long[] values = new long[1];
    private int count;
    private int doc = -1;

    protected Cursor(Workspace workspace) {
        this.workspace = workspace;
    }

    /** Moves to a document, and returns how many values it has. */
    public final int load(int target) throws IOException {
        if (target != doc) {
            doc = target;
            count = 0;
            read(target);
        }
        return count;
    }

    public final long value(int index) {
        return values[index];
    }

    /** Passes each value of a document to {@link #add} or {@link #addDistinct}. */
    protected abstract void read(int target) throws IOException;

    protected final void add(long value) {
        if (count == values.length) {
            values = workspace.grow(values, count);
        }
        values[count++] = value;
    }

    /** Adds a value unless it equals the one before. */
    protected final void addDistinct(long value) {
        if (count == 0 || values[count - 1] != value) {
            add(value);
        }
    }
}

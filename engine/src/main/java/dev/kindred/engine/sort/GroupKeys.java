package dev.kindred.engine.sort;

import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.QueryContext;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;

/** Reads the value that a search collapses on. */
public final class GroupKeys {
    private final String name;
    private final ShownValues values;

    /** Refuses a field that cannot be collapsed on. */
    public GroupKeys(QueryContext context, String name) {
        SearchField field = context.fields().field(name);
        if (field == null) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY, "no mapping found for [" + name + "] in order to collapse on");
        }
        if (!field.type().isCollapsible()) {
            throw KindredException.illegalArgument("cannot collapse on [" + name + "], which is of type ["
                    + field.type().name() + "]");
        }
        this.name = name;
        this.values = new ShownValues(field, "", context.searcher().getLeafContexts());
    }

    /** The value of a document, given by reader-wide number. Those that have none form one group. */
    Value of(int doc) throws IOException {
        List<Value> found = values.of(doc);
        if (found.size() > 1) {
            throw KindredException.illegalArgument("cannot collapse on [" + name + "]: a document has several values");
        }
        return found.isEmpty() ? Values.NULL : found.getFirst();
    }
}

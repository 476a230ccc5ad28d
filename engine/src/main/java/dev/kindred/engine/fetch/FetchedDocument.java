package dev.kindred.engine.fetch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.fields.SegmentDocuments;
import dev.kindred.engine.sort.NestedBlocks;
import dev.kindred.proto.v1.NestedPosition;
import dev.kindred.schema.source.SourceValues;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.jspecify.annotations.Nullable;

/** The document or nested object behind one hit. Its source is loaded, and parsed, only if something asks for it. */
final class FetchedDocument {
    private final ShardScope scope;
    private final int doc;
    private final NestedBlocks.Place place;
    private final LeafReaderContext leaf;
    private @Nullable ByteString rootSource;
    private @Nullable JsonNode rootTree;
    private long reservedBytes;

    /** @param previous the document fetched just before, whose source is taken over if it has the same root */
    FetchedDocument(ShardScope scope, int doc, NestedBlocks.Place place, @Nullable FetchedDocument previous) {
        this.scope = scope;
        this.doc = doc;
        this.place = place;
        this.leaf = scope.leafOf(doc);
        if (previous != null && previous.place.rootDoc() == place.rootDoc()) {
            this.rootSource = previous.rootSource;
            this.rootTree = previous.rootTree;
            this.reservedBytes = previous.reservedBytes;
        } else if (previous != null) {
            previous.release();
        }
    }

    /** By reader-wide number. */
    int doc() {
        return doc;
    }

    LeafReaderContext leaf() {
        return leaf;
    }

    SegmentDocuments segment() {
        return scope.documentsOf(leaf);
    }

    /** The number of the whole document in its segment. */
    int localRoot() {
        return place.rootDoc() - leaf.docBase;
    }

    /** Empty unless this is a nested object. */
    String nestedPath() {
        return place.path();
    }

    List<NestedPosition> nestedPositions() {
        List<NestedPosition> positions = new ArrayList<>(place.steps().size());
        String enclosing = "";
        for (NestedBlocks.Step step : place.steps()) {
            positions.add(NestedPosition.newBuilder()
                    .setField(relative(step.path(), enclosing))
                    .setOffset(step.offset())
                    .build());
            enclosing = step.path();
        }
        return positions;
    }

    /** The source of the document, or that part of it which is the nested object. */
    ByteString source() throws IOException {
        return place.steps().isEmpty() || rootSource().isEmpty()
                ? rootSource()
                : ByteString.copyFromUtf8(tree().toString());
    }

    JsonNode tree() throws IOException {
        if (rootTree == null) {
            reservedBytes = SourceTrees.reserveFor(rootSource(), scope.account());
            rootTree =
                    rootSource().isEmpty() ? JsonNodeFactory.instance.objectNode() : SourceValues.parse(rootSource());
        }
        JsonNode object = rootTree;
        for (NestedPosition position : nestedPositions()) {
            object = SourceValues.at(object, position.getField()).stream()
                    .filter(JsonNode::isObject)
                    .skip(position.getOffset())
                    .findFirst()
                    .orElseGet(JsonNodeFactory.instance::objectNode);
        }
        return object;
    }

    /** Like {@link #tree}, with the values of those of some stored fields that the source lacks. */
    JsonNode treeWith(List<SearchField> stored) throws IOException {
        JsonNode source = tree();
        if (stored.isEmpty()) {
            return source;
        }
        ObjectNode whole = JsonNodeFactory.instance.objectNode().setAll((ObjectNode) source);
        for (SearchField field : stored) {
            if (field.mapped().nestedPath().equals(nestedPath())) {
                String path = relative(scope.fields().schema().sourcePathOf(field.mapped()), nestedPath());
                if (SourceValues.at(whole, path).isEmpty()) {
                    ArrayNode values = whole.putArray(path);
                    segment()
                            .storedValues(field, doc - leaf.docBase)
                            .forEach(value -> values.add(Values.toText(value)));
                }
            }
        }
        return whole;
    }

    /** The values at a path of the mapping, nulls too; none if it lies outside this nested object. */
    List<JsonNode> valuesAt(String path, boolean wholeArrays) throws IOException {
        String enclosing = nestedPath();
        if (!enclosing.isEmpty() && !path.startsWith(enclosing + ".")) {
            return List.of();
        }
        return wholeArrays
                ? SourceValues.wholeAt(tree(), relative(path, enclosing))
                : SourceValues.withNullsAt(tree(), relative(path, enclosing));
    }

    void release() {
        scope.account().release(reservedBytes);
        reservedBytes = 0;
    }

    private ByteString rootSource() throws IOException {
        if (rootSource == null) {
            rootSource = segment().source(localRoot());
        }
        return rootSource;
    }

    private static String relative(String path, String enclosing) {
        return enclosing.isEmpty() ? path : path.substring(enclosing.length() + 1);
    }
}

package dev.kindred.engine.links;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.keys.KeyFilter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;

/**
 * What the heap holds of one segment's links, built once when the segment opens. It holds one slot for each document:
 * its parent's if it is a child, or else its own. The own slot of a parent that is also a child is read from doc values.
 *
 * @param rootSlots the own slots of each parent relation whose documents are not also children
 * @param parentCounts the number of documents of each parent relation, deleted ones included
 * @param keyFilters for each parent relation whose ids have been looked up, the filter over them
 */
record SegmentLinks(
        Map<Link, SegmentChildren> children,
        Map<String, SegmentSlots> rootSlots,
        Map<String, Integer> parentCounts,
        long arrayBytes,
        Map<String, KeyFilter> keyFilters) {

    static SegmentLinks read(LeafReader segment) throws IOException {
        Map<String, Integer> parentCounts = new HashMap<>();
        List<Link> links = new ArrayList<>();
        for (FieldInfo field : segment.getFieldInfos()) {
            String relation = LinkFields.relationOfOwnSlot(field.name);
            Link link = LinkFields.linkOfParentSlot(field.name);
            if (relation != null) {
                parentCounts.put(relation, (int)
                        DocValues.getNumeric(segment, field.name).cost());
            } else if (link != null) {
                links.add(link);
            }
        }
        Set<String> roots = new HashSet<>(parentCounts.keySet());
        links.forEach(link -> roots.remove(link.child()));

        Map<String, SegmentSlots> byField = new HashMap<>();
        long arrayBytes = readSlots(
                segment,
                Stream.concat(
                                links.stream().map(LinkFields::parentSlot),
                                roots.stream().map(LinkFields::ownSlot))
                        .toList(),
                byField);
        Map<String, SegmentSlots> rootSlots = new HashMap<>();
        roots.forEach(root -> rootSlots.put(root, requireNonNull(byField.get(LinkFields.ownSlot(root)))));
        Map<Link, SegmentChildren> children = new HashMap<>();
        for (Link link : links) {
            SegmentChildren sorted =
                    new SegmentChildren(requireNonNull(byField.get(LinkFields.parentSlot(link))), segment.maxDoc());
            children.put(link, sorted);
            arrayBytes += sorted.memoryBytes();
        }
        return new SegmentLinks(children, rootSlots, parentCounts, arrayBytes, new ConcurrentHashMap<>());
    }

    KeyFilter keyFilter(String relation) {
        return keyFilters.computeIfAbsent(relation, added -> new KeyFilter());
    }

    long memoryBytes() {
        return arrayBytes
                + keyFilters.values().stream().mapToLong(KeyFilter::memoryBytes).sum();
    }

    /** Reads fields into one array of codes, and returns its size in bytes. */
    private static long readSlots(LeafReader segment, List<String> fields, Map<String, SegmentSlots> byField)
            throws IOException {
        List<SlotRange> ranges = new ArrayList<>();
        for (String field : fields) {
            ranges.add(SlotRange.of(DocValues.getNumeric(segment, field)));
        }
        PackedArray codes = new PackedArray(
                segment.maxDoc(), ranges.stream().mapToLong(SlotRange::span).sum());
        long firstCode = 1;
        for (int index = 0; index < fields.size(); index++) {
            String field = fields.get(index);
            byField.put(
                    field,
                    SegmentSlots.read(DocValues.getNumeric(segment, field), ranges.get(index), codes, firstCode));
            firstCode += ranges.get(index).span();
        }
        return codes.memoryBytes();
    }
}

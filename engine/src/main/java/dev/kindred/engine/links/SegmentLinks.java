package dev.kindred.engine.links;

import dev.kindred.engine.keys.KeyFilter;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.NumericDocValues;

/**
 * What the heap holds of one segment's links, built once when the segment opens. A parent's own slot is not here: it is
 * only read in document order, which doc values do well enough from disk.
 *
 * @param parentCounts the number of documents of each parent relation, deleted ones included
 * @param keyFilters for each parent relation whose ids have been looked up, the filter over them
 */
record SegmentLinks(
        Map<Link, SegmentChildren> children,
        Map<String, Integer> parentCounts,
        long arrayBytes,
        Map<String, KeyFilter> keyFilters) {
    static SegmentLinks read(LeafReader segment) throws IOException {
        Map<String, Integer> parentCounts = new HashMap<>();
        Map<Link, SlotRange> ranges = new HashMap<>();
        long codeCount = 0;
        for (FieldInfo field : segment.getFieldInfos()) {
            String relation = LinkFields.relationOfOwnSlot(field.name);
            Link link = LinkFields.linkOfParentSlot(field.name);
            if (relation != null) {
                parentCounts.put(relation, (int)
                        DocValues.getNumeric(segment, field.name).cost());
            } else if (link != null) {
                SlotRange range = SlotRange.of(DocValues.getNumeric(segment, field.name));
                ranges.put(link, range);
                codeCount += range.span();
            }
        }
        PackedArray codes = new PackedArray(segment.maxDoc(), codeCount);
        Map<Link, SegmentChildren> children = new HashMap<>();
        long arrayBytes = codes.memoryBytes();
        long firstCode = 1;
        for (Map.Entry<Link, SlotRange> entry : ranges.entrySet()) {
            NumericDocValues slots = DocValues.getNumeric(segment, LinkFields.parentSlot(entry.getKey()));
            SegmentChildren read = SegmentChildren.read(slots, entry.getValue(), codes, firstCode, segment.maxDoc());
            children.put(entry.getKey(), read);
            arrayBytes += read.memoryBytes();
            firstCode += entry.getValue().span();
        }
        return new SegmentLinks(children, parentCounts, arrayBytes, new ConcurrentHashMap<>());
    }

    KeyFilter keyFilter(String relation) {
        return keyFilters.computeIfAbsent(relation, added -> new KeyFilter());
    }

    long memoryBytes() {
        return arrayBytes
                + keyFilters.values().stream().mapToLong(KeyFilter::memoryBytes).sum();
    }
}

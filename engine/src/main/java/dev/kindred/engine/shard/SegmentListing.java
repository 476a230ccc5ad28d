package dev.kindred.engine.shard;

import dev.kindred.proto.v1.SegmentDescription;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentReader;

/** Describes the segments of a shard. */
final class SegmentListing {
    private SegmentListing() {}

    /** The segments of either kind, oldest first. One that is of both has the counts that searches see. */
    static List<SegmentDescription> of(IndexReader searched, Iterable<SegmentCommitInfo> committed) throws IOException {
        Map<String, SegmentDescription> byName =
                new TreeMap<>(Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()));
        for (SegmentCommitInfo segment : committed) {
            byName.put(
                    segment.info.name,
                    describe(segment, segment.getDelCount()).setCommitted(true).build());
        }
        for (LeafReaderContext leaf : searched.leaves()) {
            SegmentCommitInfo segment = ((SegmentReader) FilterLeafReader.unwrap(leaf.reader())).getSegmentInfo();
            byName.put(
                    segment.info.name,
                    describe(segment, leaf.reader().numDeletedDocs())
                            .setCommitted(byName.containsKey(segment.info.name))
                            .setSearchable(true)
                            .build());
        }
        return List.copyOf(byName.values());
    }

    private static SegmentDescription.Builder describe(SegmentCommitInfo segment, int deleted) throws IOException {
        return SegmentDescription.newBuilder()
                .setName(segment.info.name)
                .setDocuments(segment.info.maxDoc() - deleted)
                .setDeletedDocuments(deleted)
                .setSizeBytes(segment.sizeInBytes())
                .setLuceneVersion(segment.info.getVersion().toString())
                .setCompound(segment.info.getUseCompoundFile());
    }
}

package dev.kindred.engine.fetch;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.fields.SegmentDocuments;
import dev.kindred.engine.highlight.Highlighter;
import dev.kindred.engine.query.CompiledQuery;
import dev.kindred.engine.sort.HitOrder;
import dev.kindred.engine.sort.NestedBlocks;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.FetchOptions;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.NamedHits;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.source.SourceFilters;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;

/** Loads hits. It works on a batch at a time, in the order of the index, so each reader and scorer only moves forward. */
public final class HitFetcher {
    private static final String NO_STORED_FIELDS = "_none_";

    private final ShardScope scope;
    private final FetchOptions options;
    private final CompiledQuery query;
    private final NestedBlocks blocks;
    private final SourceFilters source;
    private final boolean withIdentity;
    private final HitFields fields;
    private final @Nullable Highlighter highlighter;

    /** The stored fields that highlighting reads where the mapping leaves them out of the source. */
    private final List<SearchField> storedTexts;

    private final List<InnerHitsFetcher> innerHits = new ArrayList<>();

    /** Refuses options that do not fit the mapping, those of inner hits too. */
    public HitFetcher(ShardScope scope, FetchOptions options, CompiledQuery query) {
        this.scope = scope;
        this.options = options;
        this.query = query;
        this.blocks = new NestedBlocks(scope.compiler());
        this.withIdentity = !options.getStoredFieldsList().contains(NO_STORED_FIELDS);
        this.source = SourceFilters.of(withIdentity ? options.getSource() : withoutStoredFields(options));
        this.fields = new HitFields(scope, options);
        IndexSchema schema = scope.fields().schema();
        boolean picksFromSource = options.getFieldsCount()
                        + options.getSource().getIncludesCount()
                        + options.getSource().getExcludesCount()
                > 0;
        if (picksFromSource && schema.omitsSources()) {
            throw KindredException.illegalArgument(
                    "[fields] and a [_source] filter read the source, but [_source] is disabled in the mappings for index ["
                            + scope.index().name() + "]");
        }
        this.storedTexts = !options.hasHighlight() || schema.storesWholeSources()
                ? List.of()
                : scope.fields().matching("*").stream()
                        .filter(field -> field.mapped().definition().getStore()
                                && (field.type().isAnalyzed() || field.type().isKeyword()))
                        .toList();
        this.highlighter = options.hasHighlight()
                ? new Highlighter(scope.compiler(), options.getHighlight(), query.query())
                : null;
        query.innerHits().forEach(plan -> innerHits.add(new InnerHitsFetcher(scope, plan)));
    }

    /** Whether the hits would be any different with another query. */
    public boolean needsQuery() {
        return options.getExplain()
                || highlighter != null
                || !innerHits.isEmpty()
                || !query.namedQueries().isEmpty();
    }

    /** The hits of documents or nested objects, in the order given. */
    public List<Hit> fetch(List<RankedDocument> documents) throws IOException {
        if (documents.isEmpty()) {
            return List.of();
        }
        long[] byDoc = new long[documents.size()];
        Arrays.setAll(byDoc, position -> (long) documents.get(position).getDoc() << Integer.SIZE | position);
        Arrays.sort(byDoc);
        int[] docs = new int[byDoc.length];
        Arrays.setAll(docs, i -> (int) (byDoc[i] >>> Integer.SIZE));

        Hit[] inIndexOrder = load(docs, i -> documents.get((int) byDoc[i]));
        addInnerHits(docs, inIndexOrder);
        Hit[] hits = new Hit[docs.length];
        for (int i = 0; i < docs.length; i++) {
            hits[(int) byDoc[i]] = inIndexOrder[i];
        }
        return Arrays.asList(hits);
    }

    /** Fetches the documents of a ranking from a position on, and puts their hits in it. */
    public void fetchInto(Ranking.Builder ranking, int from) throws IOException {
        List<RankedDocument> documents = List.copyOf(ranking.getDocumentsList());
        List<Hit> hits = fetch(documents.subList(Math.min(from, documents.size()), documents.size()));
        for (int i = 0; i < hits.size(); i++) {
            ranking.setDocuments(from + i, documents.get(from + i).toBuilder().setHit(hits.get(i)));
        }
    }

    private Hit[] load(int[] docs, IntFunction<RankedDocument> rankOf) throws IOException {
        MatchDetails details = new MatchDetails(scope, docs);
        // A HashMap lists the matched names in the order that OpenSearch does, though neither promises one.
        Map<String, BitSet> named = new HashMap<>();
        for (String name : query.namedQueries().keySet()) {
            named.put(name, details.matching(requireNonNull(query.namedQueries().get(name))));
        }
        IOFunction<Integer, Explanation> explainer = options.getExplain() ? details.explainer(query.query()) : null;
        Hit[] hits = new Hit[docs.length];
        FetchedDocument document = null;
        for (int i = 0; i < docs.length; i++) {
            scope.account().checkCancelled();
            document = new FetchedDocument(scope, docs[i], blocks.placeOf(docs[i]), document);
            Hit.Builder hit = describe(document, rankOf.apply(i));
            for (Map.Entry<String, BitSet> name : named.entrySet()) {
                if (name.getValue().get(i)) {
                    hit.addMatchedQueries(name.getKey());
                }
            }
            if (explainer != null) {
                hit.setExplanation(MatchDetails.toMessage(explainer.apply(docs[i])))
                        .setShard(scope.origin().shard())
                        .setNode(scope.origin().nodeId());
            }
            hits[i] = hit.build();
            scope.admit(hits[i].getSerializedSize());
        }
        requireNonNull(document).release();
        return hits;
    }

    private Hit.Builder describe(FetchedDocument document, RankedDocument rank) throws IOException {
        Hit.Builder hit = Hit.newBuilder()
                .setIndex(scope.index().name())
                .addAllSort(HitOrder.shownKeys(rank))
                .addAllNested(document.nestedPositions());
        if (rank.hasScore()) {
            hit.setScore(rank.getScore());
        }
        addMetadata(hit, document);
        if (!source.omitsSource()) {
            ByteString stored = document.source();
            if (!stored.isEmpty()) {
                hit.setSource(source.apply(stored, document.nestedPath()));
            }
        }
        fields.addTo(hit, document);
        if (highlighter != null) {
            highlighter
                    .highlight(document.treeWith(storedTexts), document.nestedPath())
                    .forEach((field, fragments) ->
                            hit.addHighlightsBuilder().setField(field).addAllFragments(fragments));
        }
        return hit;
    }

    private void addMetadata(Hit.Builder hit, FetchedDocument document) throws IOException {
        SegmentDocuments segment = document.segment();
        int root = document.localRoot();
        if (withIdentity) {
            hit.setId(segment.id(root)).setRouting(segment.routing(root));
            if (scope.fields().schema().isTyped()) {
                hit.setType(segment.type(root)).setParent(segment.parent(root));
            }
        }
        if (withIdentity && document.nestedPath().isEmpty()) {
            hit.addAllIgnored(segment.ignoredFields(root));
        }
        if (options.getVersion()) {
            hit.setVersion(segment.version(root));
        }
        if (options.getSeqNoPrimaryTerm()) {
            hit.setSeqNo(segment.seqNo(root)).setPrimaryTerm(segment.primaryTerm(root));
        }
    }

    private void addInnerHits(int[] docs, Hit[] hits) throws IOException {
        for (InnerHitsFetcher inner : innerHits) {
            List<Hits> found = inner.fetch(docs);
            for (int i = 0; i < hits.length; i++) {
                hits[i] = hits[i].toBuilder()
                        .addInnerHits(
                                NamedHits.newBuilder().setName(inner.name()).setHits(found.get(i)))
                        .build();
            }
        }
    }

    private static SourceFilter withoutStoredFields(FetchOptions options) {
        if (options.getStoredFieldsCount() > 1
                || (options.hasSource() && !options.getSource().getOmit())) {
            throw KindredException.illegalArgument(
                    "[stored_fields] cannot combine [_none_] with other fields or with [_source]");
        }
        return SourceFilter.newBuilder().setOmit(true).build();
    }
}

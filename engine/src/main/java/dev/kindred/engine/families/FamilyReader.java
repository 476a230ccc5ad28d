package dev.kindred.engine.families;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import com.google.protobuf.ByteString;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.fields.SegmentDocuments;
import dev.kindred.engine.joins.Joins;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkWalker;
import dev.kindred.engine.query.QueryCompiler;
import dev.kindred.engine.query.QueryContext;
import dev.kindred.engine.query.TopChildrenRound;
import dev.kindred.engine.shard.ReaderDocuments;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.engine.sort.MatchSet;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardFamilyRequest;
import dev.kindred.proto.internal.ShardFamilyResponse;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FamilyChildren;
import dev.kindred.proto.v1.FamilyMember;
import dev.kindred.schema.mapping.Relations;
import dev.kindred.schema.source.SourceFilters;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.jspecify.annotations.Nullable;

/** Reads one document and its descendants by walking links. It costs the number of their children, returned or not. */
public final class FamilyReader {
    private static final int MAX_MEMBERS = 50_000;
    private static final long MAX_SOURCE_BYTES = 32L << 20;
    private static final int BYTES_PER_MEMBER = 512;
    private static final int CHILDREN_BETWEEN_CANCELLATION_CHECKS = 1 << 14;
    private static final String PURPOSE = "the members of a family";

    private final ShardSearcher shard;
    private final ShardFamilyRequest request;
    private final SearchAccount account;
    private final Relations relations;
    private final ReaderDocuments documents;
    private final SourceFilters sourceFilters;
    private final Map<Link, LinkWalker> walkers = new HashMap<>();
    private int members;
    private long sourceBytes;

    private record Child(int doc, long seqNo) {}

    private FamilyReader(ShardSearcher shard, ShardFamilyRequest request, SearchAccount account) {
        this.shard = shard;
        this.request = request;
        this.account = account;
        this.relations = shard.metadata().schema().relations();
        this.documents = new ReaderDocuments(shard.searcher().getIndexReader());
        this.sourceFilters = SourceFilters.of(request.getFamily().getSource());
    }

    public static ShardFamilyResponse read(ShardSearcher shard, ShardFamilyRequest request, SearchAccount account)
            throws IOException {
        return new FamilyReader(shard, request, account).read();
    }

    private ShardFamilyResponse read() throws IOException {
        QueryCompiler compiler = new QueryCompiler(new QueryContext(
                shard.fields(),
                shard.searcher(),
                shard.links(),
                account,
                shard.metadata().name(),
                request.getNowEpochMillis(),
                request.hasJoinFilter() ? request.getJoinFilter() : null,
                TopChildrenRound.ALL));
        DocumentAddress address = request.getFamily().getAddress();
        BooleanQuery.Builder top = new BooleanQuery.Builder()
                .add(new TermQuery(MetaFields.keyTerm(address.getType(), address.getId())), BooleanClause.Occur.FILTER)
                .add(MetaFields.rootDocuments(), BooleanClause.Occur.FILTER);
        if (request.hasFilter()) {
            top.add(compiler.filter(request.getFilter()), BooleanClause.Occur.FILTER);
        }
        ScoreDoc[] found = shard.searcher().search(Joins.narrow(top.build()), 1).scoreDocs;
        if (found.length == 0) {
            return ShardFamilyResponse.getDefaultInstance();
        }
        Query joinFilter = compiler.joinFilter();
        MatchSet visible = joinFilter == null ? null : new MatchSet(shard.searcher(), joinFilter, account);
        return ShardFamilyResponse.newBuilder()
                .setFamily(member(found[0].doc, request.getFamily().getDepth(), visible))
                .build();
    }

    private FamilyMember member(int doc, int depth, @Nullable MatchSet visible) throws IOException {
        FamilyMember.Builder member = documents.read(doc, this::describe);
        charge(member.getSource().size());
        if (depth > 0) {
            for (String relation : relations.childrenOf(member.getRelation())) {
                member.addChildren(children(doc, new Link(member.getRelation(), relation), depth - 1, visible));
            }
        }
        return member.build();
    }

    private FamilyMember.Builder describe(SegmentDocuments segment, int doc) throws IOException {
        FamilyMember.Builder member = FamilyMember.newBuilder()
                .setAddress(DocumentAddress.newBuilder()
                        .setIndex(shard.metadata().name())
                        .setType(segment.type(doc))
                        .setId(segment.id(doc))
                        .setRouting(segment.routing(doc))
                        .setParent(segment.parent(doc)))
                .setRelation(segment.relation(relations, doc))
                .setVersion(segment.version(doc));
        ByteString source = sourceFilters.omitsSource() ? ByteString.EMPTY : segment.source(doc);
        return source.isEmpty() ? member : member.setSource(sourceFilters.apply(source));
    }

    private FamilyChildren children(int parentDoc, Link link, int depth, @Nullable MatchSet visible)
            throws IOException {
        // Document numbers change with merges and differ between copies; sequence numbers do neither.
        Comparator<Child> writeOrder = Comparator.comparingLong(Child::seqNo);
        Queue<Child> first = new PriorityQueue<>(writeOrder.reversed());
        DocIdSetIterator docs =
                walkers.computeIfAbsent(link, shard.links()::walker).childrenOf(parentDoc);
        long total = 0;
        for (int doc = docs.nextDoc(); doc != NO_MORE_DOCS; doc = docs.nextDoc()) {
            if (visible != null && !visible.contains(doc)) {
                continue;
            }
            if (total++ % CHILDREN_BETWEEN_CANCELLATION_CHECKS == 0) {
                account.checkCancelled();
            }
            keepIfAmongFirst(first, new Child(doc, documents.read(doc, SegmentDocuments::seqNo)));
        }
        account.reserve(BYTES_PER_MEMBER, PURPOSE);
        FamilyChildren.Builder children =
                FamilyChildren.newBuilder().setRelation(link.child()).setTotal(total);
        for (Child child : first.stream().sorted(writeOrder).toList()) {
            children.addMembers(member(child.doc(), depth, visible));
        }
        return children.build();
    }

    private void keepIfAmongFirst(Queue<Child> latestFirst, Child child) {
        if (latestFirst.size() < request.getFamily().getSize()) {
            latestFirst.add(child);
        } else if (!latestFirst.isEmpty()
                && child.seqNo() < latestFirst.element().seqNo()) {
            latestFirst.remove();
            latestFirst.add(child);
        }
    }

    private void charge(int memberSourceBytes) {
        members++;
        sourceBytes += memberSourceBytes;
        if (members > MAX_MEMBERS || (members > 1 && sourceBytes > MAX_SOURCE_BYTES)) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "a family may return at most %d documents and %d MB of sources; lower [size] or [depth]"
                            .formatted(MAX_MEMBERS, MAX_SOURCE_BYTES >> 20));
        }
        account.reserve((long) BYTES_PER_MEMBER + memberSourceBytes, PURPOSE);
    }
}

package dev.kindred.engine.sort;

import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkWalker;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.query.QueryCompiler;
import dev.kindred.engine.query.QueryContext;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.JoinSort;
import dev.kindred.proto.v1.NestedSort;
import dev.kindred.proto.v1.Sort;
import dev.kindred.schema.mapping.Relations;
import java.util.List;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Query;

/** Where a sort finds its values: in the hit, or in its nested objects, its children or its parent. */
final class SortSources {
    private final QueryCompiler compiler;
    private final QueryContext context;

    SortSources(QueryCompiler compiler) {
        this.compiler = compiler;
        this.context = compiler.context();
    }

    ValueHolders holdersOf(Sort sort) {
        boolean lenient = !sort.getUnmappedType().isEmpty();
        return switch (sort.getThroughCase()) {
            case THROUGH_NOT_SET -> ValueHolders.ITSELF;
            case NESTED -> objects(sort.getNested(), lenient);
            case CHILDREN -> children(sort.getChildren(), lenient);
            case PARENT -> parent(sort.getParent(), lenient);
        };
    }

    private ValueHolders children(JoinSort sort, boolean lenient) {
        String parent = relations().parentOf(sort.getType());
        if (parent == null) {
            return unmapped("[" + sort.getType() + "] is not a child relation", lenient);
        }
        LinkWalker walker = context.links().walker(new Link(parent, sort.getType()));
        return filtered(sort, (doc, visitor) -> {
            DocIdSetIterator children = walker.childrenOf(doc);
            for (int child = children.nextDoc(); child != DocIdSetIterator.NO_MORE_DOCS; child = children.nextDoc()) {
                visitor.accept(child);
            }
        });
    }

    private ValueHolders parent(JoinSort sort, boolean lenient) {
        if (!relations().hasChildren(sort.getType())) {
            return unmapped("[" + sort.getType() + "] is not a parent relation", lenient);
        }
        List<LinkWalker> walkers = context.links().linksFrom(sort.getType()).stream()
                .map(context.links()::walker)
                .toList();
        return filtered(sort, (doc, visitor) -> {
            for (LinkWalker walker : walkers) {
                int parent = walker.parentOf(doc);
                if (parent != Links.NONE) {
                    visitor.accept(parent);
                    return;
                }
            }
        });
    }

    private ValueHolders filtered(JoinSort sort, ValueHolders relatives) {
        Query ofAlias = compiler.joinFilter();
        ValueHolders visible = ofAlias == null ? relatives : matching(ofAlias, relatives);
        return sort.hasFilter() ? matching(compiler.filter(sort.getFilter()), visible) : visible;
    }

    private ValueHolders objects(NestedSort sort, boolean lenient) {
        if (!context.fields().schema().nestedPaths().contains(sort.getPath())) {
            return unmapped("[" + sort.getPath() + "] is not a nested field", lenient);
        }
        if (sort.hasMaxChildren() && sort.getMaxChildren() < 1) {
            throw KindredException.illegalArgument("[max_children] of a nested sort must be at least 1");
        }
        NestedBlocks blocks = new NestedBlocks(compiler);
        ValueHolders all = (doc, visitor) -> {
            for (int object : blocks.objectsIn(doc, sort.getPath())) {
                visitor.accept(object);
            }
        };
        ValueHolders wanted = sort.hasFilter() ? matching(compiler.filter(sort.getFilter(), sort.getPath()), all) : all;
        ValueHolders level = sort.hasMaxChildren() ? first(sort.getMaxChildren(), wanted) : wanted;
        if (!sort.hasNested()) {
            return level;
        }
        ValueHolders deeper = objects(sort.getNested(), lenient);
        return (doc, visitor) -> level.visit(doc, object -> deeper.visit(object, visitor));
    }

    private ValueHolders matching(Query filter, ValueHolders holders) {
        MatchSet matches = new MatchSet(context.searcher(), filter, context.account());
        return (doc, visitor) -> holders.visit(doc, holder -> {
            if (matches.contains(holder)) {
                visitor.accept(holder);
            }
        });
    }

    private static ValueHolders first(int limit, ValueHolders holders) {
        return (doc, visitor) -> {
            int[] seen = {0};
            holders.visit(doc, holder -> {
                if (seen[0]++ < limit) {
                    visitor.accept(holder);
                }
            });
        };
    }

    private static ValueHolders unmapped(String problem, boolean lenient) {
        if (!lenient) {
            throw new KindredException(ErrorCode.INVALID_QUERY, "cannot sort: " + problem);
        }
        return (doc, visitor) -> {};
    }

    private Relations relations() {
        return context.fields().schema().relations();
    }
}

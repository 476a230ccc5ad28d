package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.proto.v1.MultiTermsAggregation;
import dev.kindred.proto.v1.TermsAggregation;
import dev.kindred.proto.v1.TermsCut;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MultiBucketSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import java.util.List;

/** {@code terms} and {@code multi_terms}: a bucket for each of the leading values, or combinations of values. */
public final class TermsSpec extends MultiBucketSpec {
    static final int MAX_SOURCES = 32;

    private final List<AggregatedField> sources;
    private final TermsCut cut;
    private final IncludeExclude filter;

    private TermsSpec(
            Aggregation request,
            List<AggregationSpec> children,
            List<AggregatedField> sources,
            TermsCut cut,
            IncludeExclude filter) {
        super(request, children);
        this.sources = sources;
        this.cut = cut;
        this.filter = filter;
    }

    public static TermsSpec terms(Aggregation request, List<AggregationSpec> children) {
        TermsAggregation terms = request.getTerms();
        IncludeExclude filter = new IncludeExclude(
                terms.hasInclude() ? terms.getInclude() : null,
                terms.hasExclude() ? terms.getExclude() : null,
                terms.hasPartition() ? terms.getPartition() : null);
        return new TermsSpec(request, children, List.of(terms.getValues()), terms.getCut(), filter);
    }

    public static TermsSpec multiTerms(Aggregation request, List<AggregationSpec> children) {
        MultiTermsAggregation terms = request.getMultiTerms();
        return new TermsSpec(request, children, terms.getTermsList(), terms.getCut(), IncludeExclude.ALL_TERMS);
    }

    /** The values of each part of a key. */
    public List<FieldValues> values(FieldResolver fields) {
        return sources.stream().map(fields::any).toList();
    }

    public IncludeExclude filter() {
        return filter;
    }

    public TermsSizes sizes() {
        return TermsSizes.of(cut);
    }

    public List<BucketOrder> order() {
        return TermsSizes.orderOf(cut);
    }

    @Override
    protected Reducer reducer(MergeContext context) {
        require(
                request().hasTerms() || (sources.size() >= 2 && sources.size() <= MAX_SOURCES),
                "[terms] must list from 2 to " + MAX_SOURCES + " fields");
        return new TermsReducer(this, cut.getShowTermDocCountError(), context);
    }
}

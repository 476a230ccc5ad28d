package dev.kindred.engine.sort;

import dev.kindred.engine.fields.DistanceMeter;
import dev.kindred.engine.fields.GeoPointSearchField;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.QueryCompiler;
import dev.kindred.engine.query.QueryContext;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SortMode;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.types.DataTypes;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.time.ZoneOffset;
import java.util.OptionalLong;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Turns one sort of a request into a key, given the mapping. */
final class SortKeys {
    private final QueryContext context;
    private final SortSources sources;
    private final int shardPosition;

    SortKeys(QueryCompiler compiler, int shardPosition) {
        this.context = compiler.context();
        this.sources = new SortSources(compiler);
        this.shardPosition = shardPosition;
    }

    SortKey of(Sort sort) {
        SortOptions options = SortOptions.of(sort);
        if (sort.hasGeoDistance()) {
            return byDistance(sort, options);
        }
        return switch (sort.getField()) {
            case "_score" -> withoutOptions(sort, new ScoreKey(options.descending()));
            case "_doc" -> withoutOptions(sort, new PositionKey(options.descending(), 0));
            case "_shard_doc" -> withoutOptions(sort, new PositionKey(options.descending(), shardPosition));
            case "_index" -> constant(new BytesRef(context.indexName()), DataTypes.KEYWORD, options);
            case "_count" -> countOfChildren(sort, options);
            default -> byField(sort, options);
        };
    }

    private static SortKey withoutOptions(Sort sort, SortKey key) {
        if (!sort.toBuilder().clearField().clearOrder().build().equals(Sort.getDefaultInstance())) {
            throw KindredException.illegalArgument("the sort by [" + sort.getField() + "] takes only an [order]");
        }
        return key;
    }

    private SortKey countOfChildren(Sort sort, SortOptions options) {
        if (!sort.hasChildren()) {
            throw KindredException.illegalArgument("the sort by [_count] requires [children]");
        }
        ValueHolders children = sources.holdersOf(sort);
        ComputedNumbers.KeyFunction count = doc -> {
            long[] seen = {0};
            children.visit(doc, child -> seen[0]++);
            return OptionalLong.of(seen[0]);
        };
        return new NumberKey(leaf -> new ComputedNumbers(leaf, count), null, NumberScale.COUNT, options);
    }

    private SortKey byField(Sort sort, SortOptions options) {
        SearchField field = context.fields().valuesOf(sort.getField(), context.account());
        if (field == null) {
            return unmapped(sort, options);
        }
        refuseMedianOfChildren(sort, options);
        field.requireDocValues();
        if (field.type().valueKind() == DataType.ValueKind.NONE) {
            throw KindredException.illegalArgument("cannot sort by [" + sort.getField() + "], which is of type ["
                    + field.type().name() + "]"
                    + (field instanceof GeoPointSearchField ? "; use [_geo_distance]" : ""));
        }
        return field.isNumeric() ? byNumber(field, sort, options) : byTerm(field, sort, options);
    }

    private SortKey byDistance(Sort sort, SortOptions options) {
        if (options.mode() == SortMode.SORT_MODE_SUM
                || !Values.isNull(sort.getMissing())
                || !sort.getNumericType().isEmpty()) {
            throw KindredException.illegalArgument(
                    "a sort by distance takes no [missing], no [numeric_type] and not the mode [sum]");
        }
        refuseMedianOfChildren(sort, options);
        DistanceMeter meter = new DistanceMeter(sort.getGeoDistance());
        NumberScale scale = new NumberScale(NumberCodec.DOUBLE, ValueFormat.RAW, null, 0);
        SortOptions farthestIfMissing =
                new SortOptions(options.descending(), options.mode(), options.descending(), null);
        SearchField named = context.fields().field(sort.getField());
        if (named == null && !sort.getUnmappedType().isEmpty()) {
            return new NumberKey(leaf -> DocValues.emptyNumeric(), null, scale, farthestIfMissing);
        }
        GeoPointSearchField field = GeoPointSearchField.require(named, sort.getField(), "_geo_distance");
        field.requireDocValues();
        DistanceFold fold = new DistanceFold(context, field, sources.holdersOf(sort), options.mode(), meter);
        return new NumberKey(leaf -> new ComputedNumbers(leaf, fold), null, scale, farthestIfMissing);
    }

    private static void refuseMedianOfChildren(Sort sort, SortOptions options) {
        if (options.mode() == SortMode.SORT_MODE_MEDIAN && sort.hasChildren()) {
            throw KindredException.unsupported("the mode [median] in a sort by children");
        }
    }

    private SortKey byNumber(SearchField field, Sort sort, SortOptions options) {
        NumberScale scale = NumberScale.of(field.type(), sort, options.mode(), context.nowMillis());
        if (isOwn(sort) && options.picksOne() && scale.isThatOf(field.type())) {
            SortedNumericSelector.Type selector =
                    options.picksGreatest() ? SortedNumericSelector.Type.MAX : SortedNumericSelector.Type.MIN;
            NumberKey.Source own = leaf ->
                    SortedNumericSelector.wrap(field.exactNumbers(leaf.reader()), selector, SortField.Type.LONG);
            return new NumberKey(own, isIndexed(sort) ? field.mapped().path() : null, scale, options);
        }
        NumberFold fold = new NumberFold(context, field, sources.holdersOf(sort), options.mode(), scale);
        return new NumberKey(leaf -> new ComputedNumbers(leaf, fold), null, scale, options);
    }

    private SortKey byTerm(SearchField field, Sort sort, SortOptions options) {
        if (!options.picksOne() || !sort.getNumericType().isEmpty()) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "[" + sort.getField()
                            + "] is not numeric, so its sort takes no [numeric_type], and only the modes [min] and [max]");
        }
        if (isOwn(sort) && options.standIn() == null) {
            boolean maySkip = isIndexed(sort) && field.indexesItsDocValues();
            return termKey(TermKey.byOrdinal(field, options, maySkip, context.account()), field.type(), options);
        }
        TermFold fold = new TermFold(
                context, field, sources.holdersOf(sort), options.picksGreatest(), standIn(field.type(), options));
        return termKey(TermKey.byValue(fold, options, context.account()), field.type(), options);
    }

    private SortKey unmapped(Sort sort, SortOptions options) {
        if (sort.getUnmappedType().isEmpty()) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "No mapping found for [" + sort.getField() + "] in order to sort on; [unmapped_type] allows that");
        }
        DataType type = typeNamed(sort.getUnmappedType());
        if (!type.isNumeric()) {
            return constant(standIn(type, options), type, options);
        }
        return new NumberKey(
                leaf -> DocValues.emptyNumeric(),
                null,
                NumberScale.of(type, sort, options.mode(), context.nowMillis()),
                options);
    }

    /** Text sorts as a keyword would, and "string" is the old name of both. */
    private static DataType typeNamed(String name) {
        return DataTypes.named(name.equals("string") || name.equals("text") ? "keyword" : name)
                .filter(type -> type.valueKind() != DataType.ValueKind.NONE
                        && type.options().has("index"))
                .orElseThrow(() -> KindredException.unsupported("the [unmapped_type] " + Values.quote(name)));
    }

    private SortKey constant(@Nullable BytesRef key, DataType type, SortOptions options) {
        return termKey(TermKey.byValue(doc -> key, options, context.account()), type, options);
    }

    private static SortKey termKey(SortField sortField, DataType type, SortOptions options) {
        return new TermKey(
                sortField,
                options,
                type.exactFormat("", ZoneOffset.UTC),
                type.valueKind() == DataType.ValueKind.STRING);
    }

    private static @Nullable BytesRef standIn(DataType type, SortOptions options) {
        Value standIn = options.standIn();
        return standIn == null
                ? null
                : new BytesRef(type.exactFormat("", ZoneOffset.UTC).parseTerm(standIn));
    }

    private static boolean isOwn(Sort sort) {
        return sort.getThroughCase() == Sort.ThroughCase.THROUGH_NOT_SET;
    }

    /** Whether Lucene may skip by the field's index. That of a metadata field may differ from its doc values. */
    private boolean isIndexed(Sort sort) {
        MappedField field = context.fields().schema().field(sort.getField());
        return field != null && field.isIndexed();
    }
}

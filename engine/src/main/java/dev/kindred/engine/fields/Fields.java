package dev.kindred.engine.fields;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.LinkFields;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.SimilarityDefinition;
import dev.kindred.proto.v1.WeightedField;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.mapping.MappedNode;
import dev.kindred.schema.mapping.Relations;
import dev.kindred.schema.types.DataTypes;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.DelegatingAnalyzerWrapper;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.search.similarities.BooleanSimilarity;
import org.apache.lucene.search.similarities.PerFieldSimilarityWrapper;
import org.apache.lucene.search.similarities.Similarity;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** The fields of one version of a mapping, metadata included. Immutable and thread-safe. */
public final class Fields {
    private static final Similarity BM25 = new BM25Similarity();
    private static final Similarity BOOLEAN = new BooleanSimilarity();

    private final IndexSchema schema;
    private final Analyzers analyzers;
    private final Map<String, SearchField> fields = new HashMap<>();
    private final Map<String, FieldIndexer> writers = new HashMap<>();
    private final List<WeightedField> defaultFields;

    /** Only those that differ from Lucene's default. */
    private final Map<String, Similarity> similarities = new HashMap<>();

    /** An entry lasts while a search uses it, so that its aggregations of one field share the work. */
    private final Cache<Map.Entry<SearchAccount, String>, SearchField> uninverted =
            CacheBuilder.newBuilder().weakValues().build();

    private Fields(IndexSchema schema, List<WeightedField> defaultFields) {
        this.defaultFields = defaultFields;
        this.schema = schema;
        this.analyzers = Analyzers.of(schema.analysis());
        for (MappedNode node : schema.nodes()) {
            if (node instanceof MappedField mapped && !mapped.isAlias()) {
                SearchField field = SearchFields.of(mapped, schema, analyzers);
                fields.put(mapped.path(), field);
                writers.put(mapped.path(), field.newIndexer());
                SimilarityDefinition scoring = new AnalysisParts(schema.analysis())
                        .similarity(mapped.definition().getSimilarity());
                if (scoring.getType().equals("boolean") || mapped.type().id() == FieldType.FIELD_TYPE_MATCH_ONLY_TEXT) {
                    similarities.put(mapped.path(), BOOLEAN);
                } else if (scoring.hasK1() || scoring.hasB()) {
                    similarities.put(
                            mapped.path(),
                            new BM25Similarity(
                                    scoring.hasK1() ? (float) scoring.getK1() : 1.2f,
                                    scoring.hasB() ? (float) scoring.getB() : 0.75f));
                }
            }
        }
        addMetadata();
    }

    /** Costs time in the number of fields, so keep the result for as long as the schema stays. */
    public static Fields of(IndexSchema schema) {
        return of(schema, List.of());
    }

    public static Fields of(IndexSchema schema, List<WeightedField> defaultFields) {
        return new Fields(schema, defaultFields);
    }

    /** What a text query searches if it names no field. Empty means all. */
    public List<WeightedField> defaultFields() {
        return defaultFields;
    }

    /** The analyzer for an index writer, which outlives mappings. It follows the fields that the supplier gives. */
    public static Analyzer writerAnalyzer(Supplier<Fields> current) {
        return new DelegatingAnalyzerWrapper(Analyzer.PER_FIELD_REUSE_STRATEGY) {
            @Override
            protected Analyzer getWrappedAnalyzer(String path) {
                return requireNonNull(current.get().writer(path).analyzer()).indexing();
            }

            @Override
            public int getPositionIncrementGap(String path) {
                return current.get().writer(path).positionGap();
            }

            @Override
            public int getOffsetGap(String path) {
                return 1;
            }
        };
    }

    public IndexSchema schema() {
        return schema;
    }

    /**
     * The field of a name: a path, an alias, a key in a flat object, a parent's id such as {@code kin#farm}, or metadata such as {@code _id}.
     * Null for an object, an unmapped name, and {@code _index}, which a shard's documents do not hold.
     */
    public @Nullable SearchField field(String name) {
        SearchField field = fields.get(name);
        MappedField target = field == null ? schema.field(name) : null;
        if (target != null) {
            return fields.get(target.path());
        }
        return field == null ? keyOfFlatObject(name) : field;
    }

    /**
     * Like {@link #field}, for a sort or an aggregation. In a typed index an analyzed string has its terms as values, as in
     * old Elasticsearch, even without doc values.
     */
    public @Nullable SearchField valuesOf(String name, SearchAccount account) {
        SearchField field = field(name);
        if (!schema.isTyped()
                || field == null
                || field.hasDocValues()
                || !field.hasTerms()
                || !field.type().isAnalyzed()) {
            return field;
        }
        return uninverted
                .asMap()
                .computeIfAbsent(
                        Map.entry(account, field.name()),
                        key -> new UninvertedField(field.mapped(), analyzers, account));
    }

    /** The mapped fields whose path or alias fits a pattern with {@code *}, each once. Metadata needs its exact name. */
    public List<SearchField> matching(String pattern) {
        List<String> names = Wildcards.isPattern(pattern) ? schema.pathsMatching(pattern) : List.of(pattern);
        return names.stream()
                .map(this::field)
                .filter(Objects::nonNull)
                .distinct()
                .toList();
    }

    /** An analyzer that a request names. Refuses an unknown one. */
    public Analyzer analyzer(String name) {
        return analyzers.analyzer(name).lucene();
    }

    /** For searchers. Writers can keep Lucene's default, which makes the same norms. */
    public Similarity similarity() {
        return similarities.isEmpty()
                ? BM25
                : new PerFieldSimilarityWrapper() {
                    @Override
                    public Similarity get(String path) {
                        return similarities.getOrDefault(path, BM25);
                    }
                };
    }

    /** Matches the documents with a value in a field, in any field of an object, or in any that fits a pattern. */
    public Query existsQuery(String name) {
        List<SearchField> any = matching(schema.object(name) == null ? name : name + ".*");
        BooleanQuery.Builder exists = new BooleanQuery.Builder();
        any.forEach(field -> exists.add(field.existsQuery(), BooleanClause.Occur.SHOULD));
        return new ConstantScoreQuery(exists.build());
    }

    /** Matches documents by id: of some types or, if none is given, of any. It may match their nested documents too. */
    public Query idsQuery(Collection<String> types, Collection<String> ids) {
        Query byId = new TermInSetQuery(
                MetaFields.ID, ids.stream().map(BytesRef::new).toList());
        if (types.isEmpty() || !schema.isTyped()) {
            return byId;
        }
        return new BooleanQuery.Builder()
                .add(byId, BooleanClause.Occur.MUST)
                .add(
                        new TermInSetQuery(
                                MetaFields.TYPE,
                                types.stream().map(BytesRef::new).toList()),
                        BooleanClause.Occur.FILTER)
                .build();
    }

    /** The writer of a mapped field. */
    public FieldIndexer writer(String path) {
        return requireNonNull(writers.get(path), path);
    }

    private @Nullable SearchField keyOfFlatObject(String name) {
        for (int dot = name.indexOf('.'); dot > 0; dot = name.indexOf('.', dot + 1)) {
            String path = name.substring(0, dot);
            MappedField owner = schema.field(path);
            if (owner != null && fields.get(owner.path()) instanceof FlatObjectSearchField flat) {
                return flat.key(name.substring(dot + 1));
            }
            if (schema.object(path) == null) {
                break;
            }
        }
        return null;
    }

    private void addMetadata() {
        addKeyword(MetaFields.ID, MetaFields.ID, MetaFields.ID_VALUES, false);
        addKeyword(MetaFields.ROUTING, MetaFields.ROUTING, "", true);
        addKeyword(MetaFields.IGNORED, MetaFields.IGNORED, "", true);
        if (schema.isTyped()) {
            addKeyword(MetaFields.UID, MetaFields.UID, "", false);
            addKeyword(MetaFields.TYPE, MetaFields.TYPE, MetaFields.TYPE, false);
            addKeyword(MetaFields.PARENT, MetaFields.PARENT, MetaFields.PARENT, false);
        }
        for (String name : List.of(MetaFields.VERSION, MetaFields.SEQ_NO, MetaFields.PRIMARY_TERM)) {
            fields.put(name, new NumberSearchField(MappedField.synthetic(name, DataTypes.LONG, false)));
        }
        Relations relations = schema.relations();
        for (String relation : relations.names()) {
            if (relations.hasChildren(relation)) {
                addKeyword(
                        relations.parentIdField(relation),
                        LinkFields.key(relation),
                        MetaFields.parentIdValues(relation),
                        true);
            }
        }
    }

    private void addKeyword(String name, String termsName, String valuesName, boolean scored) {
        MappedField keyword = MappedField.synthetic(name, DataTypes.KEYWORD, true);
        fields.putIfAbsent(name, new KeywordSearchField(keyword, termsName, valuesName, scored));
    }
}

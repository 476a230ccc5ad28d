package dev.kindred.schema.mapping;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.source.SourceFilters;
import dev.kindred.schema.values.Values;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A mapping that has been checked, with its fields by path. Immutable; building one costs time in its size. */
public final class IndexSchema {
    public static final IndexSchema EMPTY = of(Mapping.getDefaultInstance(), Analysis.getDefaultInstance());

    private final Mapping mapping;
    private final NodeCompiler compiler;
    private final int maxFields;
    private final Map<String, DocumentType> types = new TreeMap<>();
    /** What a document of no listed type is read against. */
    private final DocumentType unlisted;

    private final NavigableMap<String, MappedNode> sorted = new TreeMap<>();
    private final Map<String, MappedNode> nodes = new HashMap<>();
    private final Set<String> nestedPaths = new TreeSet<>();
    private final Relations relations;

    /** By type; the empty name stands for the types that are not listed. */
    private final Map<String, SourceFilters> storedSources = new HashMap<>();

    private IndexSchema(Mapping given, NodeCompiler compiler, int maxFields) {
        this.maxFields = maxFields;
        this.mapping = NormalForm.of(given);
        this.compiler = compiler;
        MappingLimits.check(mapping.getTypesCount(), MappingLimits.MAX_TYPES, "types");
        mapping.getTypesMap().forEach((name, type) -> {
            if (!name.equals(MappingNames.DEFAULT_TYPE)) {
                MappingNames.checkType(name);
                types.put(name, DocumentType.of(name, type, compiler));
            }
        });
        Mapping fallback = isTyped()
                ? mapping.getTypesOrDefault(MappingNames.DEFAULT_TYPE, Mapping.getDefaultInstance())
                : mapping;
        this.unlisted = DocumentType.of("", fallback, compiler);
        MappedObject all = isTyped()
                ? compiler.root(Mapping.newBuilder()
                        .putAllProperties(Mappings.fieldsOfAllTypes(mapping))
                        .build())
                : unlisted.root();
        all.members().values().forEach(this::register);
        this.relations = new SchemaCheck(nodes, types).run();
        storedSources.put("", SourceFilters.of(fallback.getSource(), nestedPaths));
        types.forEach((name, type) ->
                storedSources.put(name, SourceFilters.of(type.mapping().getSource(), nestedPaths)));
    }

    /** Refuses a mapping or an analyzer that is not valid. What this accepts, every shard can open and index with. */
    public static IndexSchema of(Mapping mapping, Analysis analysis) {
        return of(mapping, analysis, MappingLimits.MAX_FIELDS);
    }

    /** A schema whose scans refuse a document that would take it past a number of fields, as soon as they see so. */
    public static IndexSchema of(Mapping mapping, Analysis analysis, int maxFields) {
        return new IndexSchema(mapping, new NodeCompiler(AnalysisParts.checked(analysis)), maxFields);
    }

    /** Another mapping with the same analyzers, which need no second check. */
    public IndexSchema with(Mapping other) {
        return new IndexSchema(other, compiler, maxFields);
    }

    /** The mapping in normal form: no dots in names, and no restated defaults. */
    public Mapping mapping() {
        return mapping;
    }

    public Analysis analysis() {
        return compiler.analysis().analysis();
    }

    public Relations relations() {
        return relations;
    }

    /** The field or multi-field at a path, or the one that an alias there stands for. Null for an object. In a typed index the path may have its type in front. */
    public @Nullable MappedField field(String path) {
        if (!(nodes.get(withoutType(path)) instanceof MappedField field)) {
            return null;
        }
        return field.isAlias() ? field(field.definition().getPath()) : field;
    }

    /** The type in front of a name, as in {@code album.title}; empty if there is none, or if a field has that very path. */
    public String typeInFront(String name) {
        int dot = isTyped() ? name.indexOf('.') : -1;
        if (dot < 0 || nodes.containsKey(name)) {
            return "";
        }
        return types.containsKey(name.substring(0, dot)) ? name.substring(0, dot) : "";
    }

    private String withoutType(String name) {
        String type = typeInFront(name);
        return type.isEmpty() ? name : name.substring(type.length() + 1);
    }

    public @Nullable MappedObject object(String path) {
        return nodes.get(path) instanceof MappedObject object ? object : null;
    }

    /** How many fields, multi-fields, aliases and objects there are. */
    public int fieldCount() {
        return nodes.size();
    }

    /** Every field, multi-field, alias and object, in order of path. */
    public Collection<MappedNode> nodes() {
        return Collections.unmodifiableCollection(sorted.values());
    }

    /** The paths of the fields, multi-fields and aliases that fit a pattern with {@code *}, in order. */
    public List<String> pathsMatching(String pattern) {
        int star = pattern.indexOf('*');
        if (star < 0) {
            return field(pattern) == null ? List.of() : List.of(pattern);
        }
        String type = typeInFront(pattern);
        if (!type.isEmpty() && !nodes.containsKey(type)) {
            return pathsMatching(withoutType(pattern));
        }
        String prefix = pattern.substring(0, star);
        return sorted.tailMap(prefix).values().stream()
                .takeWhile(node -> node.path().startsWith(prefix))
                .filter(node -> node instanceof MappedField && Wildcards.matches(pattern, node.path()))
                .map(MappedNode::path)
                .toList();
    }

    public Set<String> nestedPaths() {
        return Collections.unmodifiableSet(nestedPaths);
    }

    /** The nearest nested object that encloses a path, never the path itself; empty if there is none. */
    public String nestedPathOf(String path) {
        for (int dot = path.lastIndexOf('.'); dot > 0; dot = path.lastIndexOf('.', dot - 1)) {
            MappedNode enclosing = nodes.get(path.substring(0, dot));
            if (enclosing != null) {
                return enclosing.nestedPath();
            }
        }
        return "";
    }

    /** Whether the index has types, so that a document's key is its type and its id. */
    public boolean isTyped() {
        return mapping.getTypesCount() > 0;
    }

    public Set<String> types() {
        return Collections.unmodifiableSet(types.keySet());
    }

    /**
     * The type under which a document is kept, given the one that a request names, if any. It may be new: a first
     * typed write makes an index with an empty mapping typed.
     */
    public String resolveType(String requested) {
        if (requested.isEmpty() || requested.equals("_doc")) {
            if (isTyped() && types.size() != 1) {
                throw KindredException.illegalArgument(
                        "the index has the types " + MappingNames.list(types()) + ", so a document must name its type");
            }
            return isTyped() ? types().iterator().next() : "";
        }
        if (!types.containsKey(requested)) {
            if (!isTyped() && !Mappings.isEmpty(mapping)) {
                throw KindredException.illegalArgument(
                        "the index has no types, so use [_doc] in place of " + Values.quote(requested));
            }
            MappingNames.checkType(requested);
        }
        return requested;
    }

    /** Whether the documents of a type, which is empty in an index without types, must have a routing. */
    public boolean routingRequired(String type) {
        return documentType(type).mapping().getRoutingRequired();
    }

    /** What is stored of the sources of a type, which is empty in an index without types. */
    public SourceFilters storedSource(String type) {
        return requireNonNull(storedSources.getOrDefault(type, storedSources.get("")));
    }

    /** Whether every document can be rebuilt from what is stored. */
    public boolean storesWholeSources() {
        return storedSources.values().stream().allMatch(SourceFilters::keepsAll);
    }

    /** Whether some type stores no source at all. */
    public boolean omitsSources() {
        return storedSources.values().stream().anyMatch(SourceFilters::omitsSource);
    }

    DocumentType documentType(String type) {
        return types.getOrDefault(type, unlisted);
    }

    int maxFields() {
        return maxFields;
    }

    NodeCompiler compiler() {
        return compiler;
    }

    @Nullable
    MappedNode node(String path) {
        return nodes.get(path);
    }

    private void register(MappedNode node) {
        nodes.put(node.path(), node);
        sorted.put(node.path(), node);
        switch (node) {
            case MappedField field -> field.multiFields().forEach(this::register);
            case MappedObject object -> {
                if (object.isNested()) {
                    nestedPaths.add(object.path());
                }
                object.members().values().forEach(this::register);
            }
        }
    }

    /** Where a source holds the values of a field. A multi-field has those of the field that it belongs to. */
    public String sourcePathOf(MappedField field) {
        int dot = field.path().lastIndexOf('.');
        MappedField owner = dot < 0 ? null : field(field.path().substring(0, dot));
        return owner == null ? field.path() : sourcePathOf(owner);
    }
}

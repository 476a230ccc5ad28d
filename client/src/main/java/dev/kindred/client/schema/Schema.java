package dev.kindred.client.schema;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.kindred.proto.documents.StatelessJsonFactory;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDefinition;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The classes of one index, and the index definition that follows from them. Immutable.
 *
 * <p>A document is a record, or a class with a constructor that has no parameters. Its fields are stored, whether or
 * not they are public, and Jackson's annotations apply. A string with no annotation can be both searched by its words
 * and matched whole, at the cost of indexing it twice; {@link Text} and {@link Keyword} choose one.
 */
public final class Schema {
    private final IndexDefinition definition;
    private final Codec codec;

    private Schema(IndexDefinition definition, Codec codec) {
        this.definition = definition;
        this.codec = codec;
    }

    /**
     * Reads annotated classes, and those that their {@link Parent} and {@link Children} lead to.
     *
     * @throws IllegalArgumentException if they do not make one index
     */
    public static Schema of(Class<?>... classes) {
        return builder().add(classes).build();
    }

    /** For index settings, and for classes without annotations. */
    public static Builder builder() {
        return new Builder();
    }

    /** The settings and the mapping, join field included. */
    public IndexDefinition definition() {
        return definition;
    }

    /** Translates between these classes and the messages of the gRPC API. Only raw calls need it. */
    public Codec codec() {
        return codec;
    }

    /** Collects classes and settings. */
    public static final class Builder {
        private final Map<Class<?>, Function<Properties, ClassMapping<?>>> declared = new LinkedHashMap<>();
        private final IndexDefinition.Builder definition = IndexDefinition.newBuilder();
        private Consumer<ObjectMapper> jsonSettings = json -> {};
        private String joinField = "kin";

        private Builder() {}

        /** Adds classes as their annotations describe them. */
        public Builder add(Class<?>... classes) {
            for (Class<?> type : classes) {
                declared.putIfAbsent(type, properties -> new ClassMapping<>(type, properties));
            }
            return this;
        }

        /** Adds a class and describes it, as in {@code add(Team.class, team -> team.id(Team::code))}. */
        public <T> Builder add(Class<T> type, Consumer<ClassMapping<T>> description) {
            declared.put(type, properties -> {
                ClassMapping<T> mapping = new ClassMapping<>(type, properties);
                description.accept(mapping);
                return mapping;
            });
            return this;
        }

        /** The name of the join field. The default is {@code kin}. */
        public Builder joinField(String name) {
            joinField = name;
            return this;
        }

        /** The number of shards. The default is 1. */
        public Builder shards(int count) {
            definition.getSettingsBuilder().setNumberOfShards(count);
            return this;
        }

        /** How many copies each shard has besides the first. The default is two, or as many as fit. */
        public Builder replicas(int count) {
            definition.getSettingsBuilder().setNumberOfReplicas(count);
            return this;
        }

        /** Sets anything else, such as analyzers or aliases. A field that is mapped here overrides the classes'. */
        public Builder customize(Consumer<IndexDefinition.Builder> change) {
            change.accept(definition);
            return this;
        }

        /** Configures the schema's own Jackson mapper, as with a naming strategy or a module. */
        public Builder json(Consumer<ObjectMapper> change) {
            jsonSettings = jsonSettings.andThen(change);
            return this;
        }

        /**
         * Derives the definition.
         *
         * @throws IllegalArgumentException if the classes do not make one index
         */
        public Schema build() {
            if (declared.isEmpty()) {
                throw new IllegalArgumentException("a schema needs at least one class");
            }
            ObjectMapper json = newMapper();
            Properties properties = new Properties(json);
            Map<Class<?>, ClassMapping<?>> mappings = new LinkedHashMap<>();
            declared.keySet().forEach(type -> discover(type, properties, mappings));
            Classes classes = new Classes(joinField, mappings.values());

            FieldMapping root = FieldMapping.newBuilder()
                    .setType(FieldType.FIELD_TYPE_OBJECT)
                    .build();
            if (classes.hasJoin()) {
                root = root.toBuilder()
                        .putProperties(joinField, classes.joinMapping())
                        .build();
            }
            for (ClassMapping<?> mapping : mappings.values()) {
                Set<String> structural = classes.get(mapping.type).structuralFields();
                root = FieldMappings.merge(
                        "",
                        root,
                        new FieldMappings(json, mapping.overrides)
                                .object(json.constructType(mapping.type), "", structural));
                json.configOverride(mapping.type)
                        .setIgnorals(JsonIgnoreProperties.Value.forIgnoredProperties(structural)
                                .withAllowSetters());
            }
            IndexDefinition.Builder whole = definition.clone();
            whole.getMappingBuilder()
                    .putAllProperties(root.getPropertiesMap())
                    .putAllProperties(definition.getMapping().getPropertiesMap());
            return new Schema(whole.build(), new Codec(classes, properties, whole.getMapping(), json));
        }

        private void discover(Class<?> type, Properties properties, Map<Class<?>, ClassMapping<?>> found) {
            if (found.containsKey(type)) {
                return;
            }
            ClassMapping<?> mapping = declared.getOrDefault(type, known -> new ClassMapping<>(type, known))
                    .apply(properties);
            found.put(type, mapping);
            if (mapping.parent != null) {
                discover(mapping.parent.type(), properties, found);
            }
            for (Property held : mapping.children.keySet()) {
                if (!held.type().isCollectionLikeType()) {
                    throw new IllegalArgumentException(held + " holds children, so it must be a List or a Set");
                }
                discover(held.valueType().getRawClass(), properties, found);
            }
        }

        private ObjectMapper newMapper() {
            ObjectMapper json = JsonMapper.builder(new StatelessJsonFactory(new JsonFactoryBuilder()))
                    .addModule(new JavaTimeModule())
                    .visibility(PropertyAccessor.GETTER, JsonAutoDetect.Visibility.NONE)
                    .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
                    .visibility(PropertyAccessor.FIELD, JsonAutoDetect.Visibility.ANY)
                    .enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY)
                    .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                    .disable(DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE)
                    .disable(DeserializationFeature.READ_DATE_TIMESTAMPS_AS_NANOSECONDS)
                    .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
                    .disable(SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
                    .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
                    .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                    .build();
            jsonSettings.accept(json);
            return json;
        }
    }
}

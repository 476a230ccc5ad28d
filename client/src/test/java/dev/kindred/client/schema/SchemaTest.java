package dev.kindred.client.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.google.protobuf.ByteString;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Mapping;
import java.math.BigDecimal;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class SchemaTest {
    private static final DocumentAddress PLACE =
            DocumentAddress.newBuilder().setIndex("blog").build();

    record BlogPost(
            @Id long number,
            @Text(analyzer = "english") String title,
            @Children(onDelete = OnDelete.CASCADE) List<Reply> replies) {}

    @Relation("comment")
    record Reply(
            String id,
            @Parent(BlogPost.class) Long post,
            @Keyword @JsonProperty("by") String author) {}

    record PlainPost(long number, String title, List<PlainReply> replies) {}

    record PlainReply(
            String id, Long post, @JsonProperty("by") String author) {}

    record Sku(@JsonValue String code) {}

    record Address(String city, List<Address> former) {}

    static class Entity {
        private UUID id;

        UUID getId() {
            return id;
        }
    }

    static final class Product extends Entity {
        private Sku sku = new Sku("x-1");
        private BigDecimal price;
        private boolean inStock;
        private OffsetDateTime listed;
        private Address origin;
        private Map<String, Object> extras;
        private byte[] image;
        private int[] sizes;
        private transient String cache = "cached";

        @JsonIgnore
        private String secret = "secret";

        public boolean isInStock() {
            return inStock;
        }

        public Address getOrigin() {
            return origin;
        }

        public String getSummary() {
            return sku + cache + secret + price + listed + extras + image.length + sizes.length;
        }
    }

    private final Codec blog = Schema.of(BlogPost.class).codec();

    @Test
    void theJoinFieldFollowsFromAnyClassOfTheFamily() {
        Mapping mapping = Schema.of(Reply.class).definition().getMapping();
        FieldMapping join = mapping.getPropertiesOrThrow("kin");

        assertThat(mapping.getPropertiesMap()).containsOnlyKeys("kin", "title", "by");
        assertThat(join.getRelationsOrThrow("blog_post").getNamesList()).containsExactly("comment");
        assertThat(join.getOnDeleteMap()).containsExactly(Map.entry("comment", DeletePolicy.DELETE_POLICY_CASCADE));
        assertThat(mapping.getPropertiesOrThrow("title").getAnalyzer()).isEqualTo("english");
    }

    @Test
    void theBuilderSaysWhatAnnotationsDo() {
        Schema built = Schema.builder()
                .add(
                        PlainPost.class,
                        post -> post.relation("blog_post")
                                .id(PlainPost::number)
                                .text(PlainPost::title, "english")
                                .children(PlainPost::replies, OnDelete.KEEP))
                .add(
                        PlainReply.class,
                        reply -> reply.relation("comment")
                                .parent(PlainPost.class, PlainReply::post, OnDelete.CASCADE)
                                .keyword(PlainReply::author))
                .build();

        assertThat(built.definition()).isEqualTo(Schema.of(BlogPost.class).definition());
    }

    @Test
    void aTreeBecomesOneGenerationOfDocumentsAfterAnother() {
        List<List<DocumentWrite>> writes =
                blog.writes(new BlogPost(7, "Hello", List.of(new Reply("r", null, "ana"))), null, PLACE);
        ByteString reply = writes.get(1).get(0).getIndex().getSource();

        assertThat(writes.get(0).get(0).getIndex().getSource().toStringUtf8())
                .isEqualTo("{\"title\":\"Hello\",\"kin\":\"blog_post\"}");
        assertThat(reply.toStringUtf8()).isEqualTo("{\"by\":\"ana\",\"kin\":{\"name\":\"comment\",\"parent\":\"7\"}}");
        assertThat(blog.read(Reply.class, "r", reply)).isEqualTo(new Reply("r", 7L, "ana"));
    }

    @Test
    void aPlainClassIsStoredByItsFieldsWithNothingRounded() {
        Schema schema = Schema.of(Product.class);
        Product product = new Product();
        product.price = new BigDecimal("12345678901234567890.10");
        product.inStock = true;
        product.listed = OffsetDateTime.parse("2024-05-06T07:08:09.123456789+05:30");
        product.origin = new Address("Wick", List.of(new Address("Oban", null)));
        product.extras = Map.of("weight", 1.5);
        product.image = new byte[] {1, 2};
        product.sizes = new int[] {3};

        DocumentWrite write = schema.codec().writes(product, null, PLACE).get(0).get(0);
        Product read = schema.codec()
                .read(
                        Product.class,
                        write.getAddress().getId(),
                        write.getIndex().getSource());

        assertThat(read).usingRecursiveComparison().ignoringFields("id").isEqualTo(product);
        assertThat(read.getId()).hasToString(write.getAddress().getId());
        assertThat(write.getIndex().getSource().toStringUtf8()).doesNotContain("summary", "cached", "secret");
        assertThat(schema.definition().getMapping().getPropertiesMap().entrySet())
                .extracting(field -> field.getKey() + " "
                        + FieldTypes.nameOf(field.getValue().getType()))
                .containsExactlyInAnyOrder(
                        "sku text",
                        "price double",
                        "inStock boolean",
                        "listed date",
                        "origin object",
                        "extras object",
                        "image binary",
                        "sizes integer");
    }

    @Test
    void methodReferencesNameFieldsAsTheIndexDoes() {
        Codec products = Schema.builder()
                .add(Product.class)
                .json(json -> json.setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE))
                .build()
                .codec();

        assertThat(products.path(field(Product::isInStock))).isEqualTo("in_stock");
        assertThat(products.path(SchemaTest.<Product>field(Product::getId))).isEqualTo("_id");
        assertThat(products.exactPath(Field.path(Product::getOrigin, Address::city)))
                .isEqualTo("origin.city.keyword");
        assertThat(products.exactPath(Field.named("origin.city"))).isEqualTo("origin.city");
        assertThat(blog.exactPath(field(Reply::author))).isEqualTo("by");
        assertRefused(() -> products.path(field(Product::getSummary)), "Product::getSummary");
        assertRefused(() -> products.path(field(Address::city)), "Field.path");
        assertRefused(() -> blog.path(field((Reply reply) -> reply.author().strip())), "not a lambda");
        assertRefused(() -> blog.exactPath(field(BlogPost::title)), "is text");
        assertRefused(() -> blog.path(field(BlogPost::replies)), "hasChild");
    }

    @Test
    void classesThatCannotMakeOneIndexAreRefusedWithTheCause() {
        record Nameless(String name) {}
        record Loner(String id) {}
        record Clash(String id, @Parent(BlogPost.class) long post, int title) {}
        record Folder(String id, @Children List<Folder> folders) {}
        record Rival(String id, @Children List<Reply> replies) {}

        assertRefused(() -> Schema.of(Nameless.class), "has no id");
        assertRefused(() -> Schema.of(BlogPost.class, Loner.class), "Loner is neither");
        assertRefused(() -> Schema.of(Clash.class), "[title] is mapped in two ways");
        assertRefused(() -> Schema.of(Folder.class), "its own ancestor");
        assertRefused(() -> Schema.of(Rival.class), "child of both");
    }

    @Test
    void writesThatWouldBreakAFamilyAreRefused() {
        DocumentAddress address = PLACE.toBuilder().setId("r").build();

        assertRefused(
                () -> blog.writes(new BlogPost(7, "", List.of(new Reply("7", 7L, ""))), null, PLACE),
                "[7] is in this family twice");
        assertRefused(
                () -> blog.writes(new BlogPost(7, "", List.of(new Reply("r", 8L, ""))), null, PLACE),
                "names the parent [8]");
        assertRefused(() -> blog.writes(new Reply("r", null, ""), null, PLACE), "has no parent");
        assertRefused(() -> blog.writes(new Reply("", 7L, ""), null, PLACE), "not empty");
        assertRefused(() -> blog.update(Reply.class, Changes.set(Reply::id, "s"), address), "cannot set");
        assertRefused(
                () -> blog.update(Reply.class, Changes.set(BlogPost::title, "x"), address), "not a field of Reply");
    }

    private static <T> Field<T> field(Field<T> reference) {
        return reference;
    }

    private static void assertRefused(Runnable misuse, String cause) {
        assertThatThrownBy(misuse::run)
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(cause);
    }
}

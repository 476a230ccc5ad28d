package dev.kindred.clienttests.springopensearch;

import java.time.Instant;
import org.springframework.data.annotation.Id;
import org.springframework.data.elasticsearch.annotations.Document;
import org.springframework.data.elasticsearch.annotations.Field;
import org.springframework.data.elasticsearch.annotations.FieldType;
import org.springframework.data.elasticsearch.annotations.JoinTypeRelation;
import org.springframework.data.elasticsearch.annotations.JoinTypeRelations;
import org.springframework.data.elasticsearch.core.join.JoinField;

/** A product, or an offer of one. */
@Document(indexName = "shop")
record Item(
        @Id String id,
        @Field(type = FieldType.Text) String name,
        @Field(type = FieldType.Keyword) String seller,
        @Field(type = FieldType.Integer) Integer price,
        @Field(type = FieldType.Date) Instant listed,

        @JoinTypeRelations(relations = @JoinTypeRelation(parent = "product", children = "offer"))
        JoinField<String> kind) {
    private static final Instant LISTED = Instant.parse("2024-05-01T10:00:00Z");

    static Item product(String id, String name) {
        return new Item(id, name, null, null, LISTED, new JoinField<>("product"));
    }

    static Item offer(String id, String product, String seller, int price) {
        return new Item(id, null, seller, price, LISTED, new JoinField<>("offer", product));
    }
}

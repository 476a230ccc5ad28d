package dev.kindred.schema.requests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Message;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class MessageTreeTest {
    private static final Query MARKED = Query.newBuilder().setName("marked").build();

    @Test
    void findsAQueryWhereverOneCanStand() {
        SearchRequest.Builder search = SearchRequest.newBuilder().setPostFilter(MARKED);
        search.getQueryBuilder().getTermsBuilder().getLookupBuilder().setQuery(MARKED);
        search.addSortBuilder().getChildrenBuilder().setFilter(MARKED);
        search.addAggregationsBuilder().addAggregationsBuilder().setFilter(MARKED);

        SearchRequest renamed = MessageTree.rewrite(
                search.build(),
                part -> part.equals(MARKED)
                        ? MARKED.toBuilder().setName("found").build()
                        : part);

        assertThat(renamed).hasToString(search.toString().replace("marked", "found"));
    }

    @Test
    void visitsNoValueAndNoDocumentAndCopiesNothing() {
        SearchRequest.Builder search = SearchRequest.newBuilder();
        search.getQueryBuilder().getTermsBuilder().addAllValues(Collections.nCopies(1_000, Values.of("ale")));
        BulkRequest bulk = BulkRequest.newBuilder()
                .addWrites(DocumentWrite.getDefaultInstance())
                .build();
        List<String> visited = new ArrayList<>();

        for (Message request : List.of(search.build(), bulk)) {
            assertThat(MessageTree.rewrite(request, part -> {
                        visited.add(part.getDescriptorForType().getName());
                        return part;
                    }))
                    .isSameAs(request);
        }

        assertThat(visited).containsExactly("TermsQuery", "Query", "SearchRequest", "BulkRequest");
    }

    @Test
    void boundsTheDepthOfQueriesAndMappings() {
        Query query = MARKED;
        FieldMapping field = FieldMapping.getDefaultInstance();
        for (int depth = 1; depth <= MessageTree.MAX_DEPTH; depth += 2) {
            MessageTree.checkDepth(query);
            MessageTree.checkDepth(field);
            query = Query.newBuilder()
                    .setBool(BoolQuery.newBuilder().addMust(query))
                    .build();
            field = FieldMapping.newBuilder().putProperties("a", field).build();
        }

        for (Message deep : List.of(query, field)) {
            assertThatThrownBy(() -> MessageTree.checkDepth(deep)).hasMessageContaining("too deeply");
        }
    }
}

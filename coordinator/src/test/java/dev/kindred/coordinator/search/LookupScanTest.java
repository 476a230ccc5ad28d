package dev.kindred.coordinator.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.TermsLookup;
import dev.kindred.proto.v1.TermsQuery;
import dev.kindred.routing.terms.TermsLookups;
import dev.kindred.routing.values.Values;
import org.junit.jupiter.api.Test;

class LookupScanTest {
    @Test
    void aLookUpIsFoundWhereverAQueryCanStand() {
        SearchRequest.Builder search = SearchRequest.newBuilder().setSize(3).setMinScore(1);
        search.getQueryBuilder().getTermsBuilder().setField("tag").addValues(Values.of("ale"));
        TermsQuery.Builder inSort =
                search.addSortBuilder().getChildrenBuilder().getFilterBuilder().getTermsBuilder();
        assertThat(LookupScan.isPlain(search.build())).isTrue();

        inSort.setLookup(TermsLookup.getDefaultInstance());
        assertThat(LookupScan.isPlain(search.build())).isFalse();
    }

    @Test
    void aRequestThatIsTooDeepIsNotPlain() {
        Query query = Query.getDefaultInstance();
        for (int depth = 1; depth <= TermsLookups.MAX_MESSAGE_DEPTH; depth += 2) {
            assertThat(LookupScan.isPlain(query)).isTrue();
            query = Query.newBuilder()
                    .setBool(BoolQuery.newBuilder().addMust(query))
                    .build();
        }
        assertThat(LookupScan.isPlain(query)).isFalse();
    }
}

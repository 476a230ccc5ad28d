package dev.kindred.schema.terms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.ByteString;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.TermsLookup;
import dev.kindred.proto.v1.TermsQuery;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class PackedTermsTest {
    private static PackedTerms pack(Collection<String> terms) {
        TermsPacker packer = new TermsPacker();
        terms.forEach(packer::add);
        return packer.finish();
    }

    private static List<String> unpack(PackedTerms packed) {
        List<String> terms = new ArrayList<>();
        for (PackedTermsReader reader = new PackedTermsReader(packed); reader.next(); ) {
            terms.add(reader.text());
        }
        return terms;
    }

    private static Query lookUp(String index, Query query) {
        TermsLookup.Builder lookup =
                TermsLookup.newBuilder().setIndex(index).setPath("_id").setQuery(query);
        return Query.newBuilder()
                .setTerms(TermsQuery.newBuilder().setField("key").setLookup(lookup))
                .build();
    }

    private static Query within(Query query) {
        return Query.newBuilder().setBool(BoolQuery.newBuilder().addMust(query)).build();
    }

    @Test
    void unitedSetsReadBackInOrderWithoutRepeats() {
        Random random = new Random(1);
        List<String> first =
                random.ints(100_000, 0, 150_000).mapToObj(n -> "key-" + n).toList();
        List<String> second = List.of("", "key-1", "zoë", "key-");
        Set<String> expected = new TreeSet<>(first);
        expected.addAll(second);

        PackedTerms united = TermsPacker.unite(List.of(pack(first), pack(second)));

        assertThat(unpack(united)).isEqualTo(List.copyOf(expected));
        assertThat(united.getSerializedSize()).isLessThan(4 * first.size());
    }

    @Test
    void refusesBlocksThatAreCutShortOrOutOfOrder() {
        for (byte[] block :
                List.of(new byte[] {0, 5, 'a'}, new byte[] {3, 1, 'a'}, new byte[] {0, 1, 'b', 0, 1, 'a'})) {
            PackedTerms packed = PackedTerms.newBuilder()
                    .addBlocks(ByteString.copyFrom(block))
                    .build();

            assertThatThrownBy(() -> unpack(packed)).hasMessageContaining("cut short or out of order");
        }
    }

    @Test
    void resolvesInnerLookupsFirst() {
        Query request = within(lookUp("outer", lookUp("inner", Query.getDefaultInstance())));

        Query resolved = TermsLookups.resolve(request, lookup -> {
            List<String> keys =
                    new ArrayList<>(unpack(lookup.getQuery().getTerms().getPacked()));
            keys.add(lookup.getIndex());
            return pack(keys);
        });

        assertThat(unpack(resolved.getBool().getMust(0).getTerms().getPacked())).containsExactly("inner", "outer");
    }
}

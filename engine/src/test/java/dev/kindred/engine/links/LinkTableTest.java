package dev.kindred.engine.links;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.lucene.document.Document;
import org.junit.jupiter.api.Test;

class LinkTableTest {
    @Test
    void memoryAndSlotsStayFlatUnderChurnWhileAnOldSearcherKeepsItsView() throws IOException {
        int families = 1000;
        try (FamilyIndex index = new FamilyIndex(2000)) {
            addFamilies(index, 0, families);
            try (FamilyIndex.View first = index.refresh()) {
                for (int start = 0; start < 15 * families; start += families / 4) {
                    for (int id = start; id < start + families / 4; id++) {
                        index.delete("question/" + id);
                        index.delete("answer/" + id);
                    }
                    addFamilies(index, start + families, families / 4);
                    try (FamilyIndex.View view = index.refresh()) {
                        assertThat(view.links().slotLimit("question")).isLessThan(2 * families);
                        assertThat(view.links().memoryBytes())
                                .isLessThan(2 * first.links().memoryBytes());
                    }
                }
                assertLinked(first);
            }
            try (FamilyIndex.View last = index.refresh()) {
                assertLinked(last);
            }
            assertThat(index.table().pendingBytes()).isZero();
        }
    }

    @Test
    void takesUnderTwelveBytesADocumentEvenIfAllAreParentsAndChildrenWithLongIds() throws IOException {
        Random random = new Random(1);
        try (FamilyIndex index = new FamilyIndex(5000)) {
            for (int id = 0; id < 20_000; id++) {
                index.put(Member.answer(new UUID(1, id), new UUID(2, random.nextInt(20_000)), ""));
            }
            try (FamilyIndex.View view = index.refresh()) {
                assertThat(view.links().memoryBytes())
                        .isLessThan(12L * view.reader().maxDoc());
            }
        }
    }

    @Test
    void aSlotOutlivesTheLastOfItsFamilyWhileAWriteToItIsUnderWay() throws IOException {
        try (FamilyIndex index = new FamilyIndex(1000)) {
            addFamilies(index, 0, 100);
            index.refresh().close();
            try (Linker slow = index.table().linker()) {
                Member late = Member.answer("late", 0, "");
                Document linked = index.linked(late, slow);
                for (int id = 0; id < 100; id++) {
                    index.delete("question/" + id);
                    index.delete("answer/" + id);
                }
                index.refresh().close();
                addFamilies(index, 100, 100);
                index.write(late, linked, 0);
                assertThat(index.table().isPending("question", "0")).isTrue();
            }
            try (FamilyIndex.View view = index.refresh()) {
                assertLinked(view);
                assertThat(view.links().slotLimit("question")).isEqualTo(101);
                assertThat(index.table().isPending("question", "0")).isFalse();
            }
        }
    }

    @Test
    void writersOnSeveralThreadsAgreeOnSlotsAcrossRefreshes() throws Exception {
        try (FamilyIndex index = new FamilyIndex(500);
                ExecutorService threads = Executors.newCachedThreadPool()) {
            List<Future<?>> writers = new ArrayList<>();
            for (String name : List.of("a", "b", "c")) {
                writers.add(threads.submit(() -> {
                    for (int id = 0; id < 1000; id++) {
                        index.put(name.equals("a") ? Member.question(id, "") : Member.answer(name + id, id, ""));
                        if (id % 100 == 99) {
                            synchronized (index) {
                                index.refresh().close();
                            }
                        }
                    }
                    return null;
                }));
            }
            for (Future<?> writer : writers) {
                writer.get();
            }
            try (FamilyIndex.View view = index.refresh()) {
                assertLinked(view);
            }
        }
    }

    @Test
    void aRefreshSharesTheSegmentsThatDidNotChange() throws IOException {
        try (FamilyIndex index = new FamilyIndex(1000)) {
            addFamilies(index, 0, 100);
            try (FamilyIndex.View before = index.refresh()) {
                index.put(Member.question(5, "rewritten"));
                try (FamilyIndex.View after = index.refresh()) {
                    assertThat(after.links().children(after.links().leaves().getFirst(), Member.ANSWERS))
                            .isSameAs(before.links()
                                    .children(before.links().leaves().getFirst(), Member.ANSWERS));
                    assertLinked(after);
                }
            }
        }
    }

    @Test
    void theStoredFieldNamesAreFixedAndHoldAnyRelationName() {
        assertThat(LinkFields.key("question")).isEqualTo("..link1.key#question");
        assertThat(LinkFields.ownSlot("question")).isEqualTo("..link1.slot#question");
        assertThat(LinkFields.parentSlot(Member.ANSWERS)).isEqualTo("..link1.parent#8#questionanswer");
        Link odd = new Link("1#a#", "#2#ü");
        assertThat(LinkFields.linkOfParentSlot(LinkFields.parentSlot(odd))).isEqualTo(odd);
    }

    private static void addFamilies(FamilyIndex index, int firstId, int count) throws IOException {
        for (int id = firstId; id < firstId + count; id++) {
            index.put(Member.answer(id, id, ""));
            index.put(Member.question(id, ""));
        }
    }

    private static void assertLinked(FamilyIndex.View view) throws IOException {
        LinkWalker walker = view.links().walker(Member.ANSWERS);
        Map<Integer, Member> members = view.byDoc();
        members.forEach((doc, member) -> {
            String parentKey = member.parentKey();
            Member parent = parentKey == null ? null : view.members().get(parentKey);
            assertThat(members.get(walker.parentOf(doc)))
                    .as("the parent of %s", member)
                    .isEqualTo(parent);
        });
    }
}

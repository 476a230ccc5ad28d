package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.faults.Ledger.Document;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LedgerTest {
    private static final Document QUESTION = new Document("q", "question", "", "q", 1, 0, 1);
    private static final Document ANSWER = new Document("a", "answer", "q", "q", 2, 0, 1);

    private final Ledger ledger = new Ledger();

    @BeforeEach
    void writeFamily() {
        ledger.acknowledged(Map.of("q", Optional.of(QUESTION), "a", Optional.of(ANSWER)));
    }

    @Test
    void aWriteInDoubtMayHappenOnceOrNotAtAll() {
        ledger.inDoubt(Map.of("a", Optional.of(ANSWER.rescored(3))));

        ledger.check(Map.of("q", QUESTION, "a", ANSWER));
        ledger.check(Map.of("q", QUESTION, "a", ANSWER.rescored(3)));
        assertRefused(Map.of("q", QUESTION, "a", ANSWER.rescored(3).rescored(3)), "document a");
        assertRefused(Map.of("q", QUESTION), "document a");
        assertRefused(Map.of("q", QUESTION, "a", ANSWER, "stray", ANSWER), "nobody wrote");
    }

    @Test
    void aCascadeInDoubtHappensWholeOrNotAtAll() {
        ledger.inDoubt(Map.of("q", Optional.empty(), "a", Optional.empty()));

        ledger.check(Map.of("q", QUESTION, "a", ANSWER));
        ledger.check(Map.of());
        assertRefused(Map.of("a", ANSWER), "document q");
    }

    private void assertRefused(Map<String, Document> found, String reason) {
        assertThatThrownBy(() -> ledger.check(found)).hasMessageContaining(reason);
    }
}

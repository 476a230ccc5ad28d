package dev.kindred.node.snapshots;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A claim of this node's, which is renewed until this is closed. */
final class HeldClaim implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(HeldClaim.class);
    private static final Duration RENEWAL_INTERVAL = Duration.ofSeconds(10);

    private final Claim claim;
    private final Thread renewer;

    HeldClaim(Claim claim) {
        this.claim = claim;
        this.renewer = Thread.ofPlatform().daemon().name("claim-renewer").start(this::keepRenewing);
    }

    Claim claim() {
        return claim;
    }

    @Override
    public void close() throws IOException {
        renewer.interrupt();
        claim.revoke();
    }

    private void keepRenewing() {
        while (true) {
            try {
                Thread.sleep(RENEWAL_INTERVAL);
                claim.renew();
            } catch (IOException e) {
                LOG.debug("{} was not renewed", claim.file(), e);
            } catch (InterruptedException closed) {
                return;
            }
        }
    }
}

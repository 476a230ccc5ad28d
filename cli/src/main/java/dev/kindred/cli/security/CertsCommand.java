package dev.kindred.cli.security;

import com.google.protobuf.ByteString;
import dev.kindred.coordinator.security.ApiKeys;
import dev.kindred.node.transport.SecurityFolder;
import dev.kindred.proto.errors.KindredException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kindred certs}. */
@Command(
        name = "certs",
        description = {
            "Makes what security needs: an authority, the admin key, and a node's security folder.",
            "Run again, it keeps the authority and the key, and issues another or a renewed certificate."
        },
        footerHeading = "%nExamples:%n",
        footer = {
            "  kindred certs certs --hosts search-1.internal,search-2.internal,search-3.internal",
            "  kindred start --security certs/node --host 0.0.0.0"
        })
public final class CertsCommand implements Callable<Integer> {
    private static final String AUTHORITY_KEY = "ca.key";
    private static final String ADMIN_KEY = "admin.key";
    private static final Pattern HOST = Pattern.compile("(\\*\\.)?[A-Za-z0-9_.:-]+");
    private static final int PEM_LINE_CHARS = 64;

    @Spec
    CommandSpec spec;

    @Parameters(arity = "0..1", paramLabel = "DIR", description = "Where to write. Default: certs.")
    Path folder = Path.of("certs");

    @Option(
            names = "--hosts",
            split = ",",
            paramLabel = "HOST",
            description = "The names and addresses that clients connect to. Loopback is always included.")
    List<String> hosts = List.of();

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "The node's folder within DIR, which several nodes may share. Default: node.")
    String name = "node";

    @Option(names = "--days", paramLabel = "N", description = "How long the node's certificate lasts. Default: 730.")
    int days = 730;

    @Override
    public Integer call() throws IOException, GeneralSecurityException {
        hosts.stream().filter(host -> !HOST.matcher(host).matches()).findFirst().ifPresent(host -> {
            throw KindredException.illegalArgument("[" + host + "] is not a host name or an address");
        });
        if (days < 1) {
            throw KindredException.illegalArgument("--days must be at least 1");
        }
        Path node = Files.createDirectories(folder.resolve(name));
        CertificateAuthority authority = authority();
        if (!Files.exists(folder.resolve(ADMIN_KEY))) {
            writeSecret(folder.resolve(ADMIN_KEY), ApiKeys.generate() + "\n");
        }
        KeyPair keys = CertificateAuthority.newKeys();
        Set<String> names = new LinkedHashSet<>(hosts);
        names.addAll(List.of("localhost", "127.0.0.1", "::1"));
        writeCertificate(
                node.resolve(SecurityFolder.CERTIFICATE),
                authority.issue(keys.getPublic(), names, Duration.ofDays(days)));
        writeSecret(
                node.resolve(SecurityFolder.PRIVATE_KEY),
                pem("PRIVATE KEY", keys.getPrivate().getEncoded()));
        writeCertificate(node.resolve(SecurityFolder.AUTHORITY), authority.certificate());
        ByteString adminKeyHash =
                ApiKeys.hash(Files.readString(folder.resolve(ADMIN_KEY)).strip());
        Files.writeString(
                node.resolve(SecurityFolder.ADMIN_KEY_HASH),
                HexFormat.of().formatHex(adminKeyHash.toByteArray()) + "\n");

        spec.commandLine()
                .getOut()
                .printf(
                        """
                For nodes:    --security %s
                For clients:  --ca %s --key-file %s
                Keep safe:    %s, which signs nodes and is needed by none of them
                """,
                        node,
                        folder.resolve(SecurityFolder.AUTHORITY),
                        folder.resolve(ADMIN_KEY),
                        folder.resolve(AUTHORITY_KEY));
        return 0;
    }

    private CertificateAuthority authority() throws IOException, GeneralSecurityException {
        Path certificate = folder.resolve(SecurityFolder.AUTHORITY);
        if (Files.exists(certificate)) {
            return new CertificateAuthority(
                    SecurityFolder.certificates(certificate)[0],
                    SecurityFolder.privateKey(folder.resolve(AUTHORITY_KEY)));
        }
        CertificateAuthority authority = CertificateAuthority.create();
        writeSecret(
                folder.resolve(AUTHORITY_KEY),
                pem("PRIVATE KEY", authority.key().getEncoded()));
        writeCertificate(certificate, authority.certificate());
        return authority;
    }

    private static void writeCertificate(Path file, X509Certificate certificate)
            throws IOException, GeneralSecurityException {
        Files.writeString(file, pem("CERTIFICATE", certificate.getEncoded()));
    }

    private static void writeSecret(Path file, String text) throws IOException {
        Files.deleteIfExists(file);
        if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        }
        Files.writeString(file, text);
    }

    private static String pem(String label, byte[] der) {
        String body = Base64.getMimeEncoder(PEM_LINE_CHARS, new byte[] {'\n'}).encodeToString(der);
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }
}

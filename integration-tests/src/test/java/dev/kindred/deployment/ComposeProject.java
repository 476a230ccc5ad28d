package dev.kindred.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.dockerjava.api.DockerClient;
import com.github.dockerjava.api.command.InspectContainerResponse;
import dev.kindred.client.KindredClient;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.NodeProcess;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.awaitility.Awaitility;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.DockerComposeContainer;

/** The real Compose file, up from a copy of {@code deploy/} so that what an upgrade writes stays out of the checkout. */
final class ComposeProject implements AutoCloseable {
    static final List<String> NODES =
            List.of("master1", "master2", "master3", "data1", "data2", "data3", "coordinator");

    private static final String BASE_IMAGE =
            System.getenv().getOrDefault("KINDRED_BASE_IMAGE", "eclipse-temurin:25-jre");
    private static final List<String> DEPLOY_FILES = List.of("compose.yaml", "Dockerfile", ".dockerignore", "image");

    private final Path folder;
    private final Shell shell;
    private final String repository = "kindred-test-" + UUID.randomUUID();
    private final List<Integer> ports =
            Stream.generate(NodeProcess::freePort).limit(4).toList();
    private final List<String> images = new ArrayList<>();
    private final DockerClient docker = DockerClientFactory.instance().client();
    private final DockerComposeContainer<?> compose;
    private String name = "";

    ComposeProject(Path folder, Release release) throws IOException {
        this.folder = copyOfDeploy(folder, release);
        this.shell = new Shell(this.folder, Map.of("XDG_STATE_HOME", folder.toString()));
        images.add(imageOf(release));
        Files.write(
                this.folder.resolve(".env"),
                List.of(
                        "KINDRED_IMAGE=" + imageOf(release),
                        "KINDRED_BASE_IMAGE=" + BASE_IMAGE,
                        "KINDRED_JAVA_OPTS=" + Shell.LIGHT_JVM,
                        "KINDRED_MASTER_HEAP=256m",
                        "KINDRED_DATA_HEAP=384m",
                        "KINDRED_COORDINATOR_HEAP=256m",
                        "KINDRED_HTTP_PORT=" + ports.get(0),
                        "KINDRED_GRPC_PORT=" + ports.get(1),
                        "KINDRED_STANDBY_HTTP_PORT=" + ports.get(2),
                        "KINDRED_STANDBY_GRPC_PORT=" + ports.get(3),
                        // Compose 2 then names containers as Compose 1 does, which Testcontainers goes by.
                        "COMPOSE_COMPATIBILITY=true",
                        "COMPOSE_HTTP_TIMEOUT=600"));
        compose = new DockerComposeContainer<>(
                        this.folder.resolve("compose.yaml").toFile())
                .withPull(false)
                .withRemoveVolumes(true);
    }

    /** One {@code up}, which also builds the image and makes the certificates. It returns once every node is healthy. */
    void up() throws IOException {
        compose.start();
        name = compose.getContainerByServiceName("master1")
                .orElseThrow()
                .getContainerInfo()
                .getConfig()
                .getLabels()
                .get("com.docker.compose.project");
        Files.writeString(folder.resolve(".env"), "COMPOSE_PROJECT_NAME=" + name + "\n", StandardOpenOption.APPEND);
        // Testcontainers' own wait for health polls without a pause, and takes the cores from the nodes.
        Awaitility.await()
                .atMost(Duration.ofMinutes(10))
                .pollInterval(Duration.ofSeconds(1))
                .failFast(() -> assertThat(NODES).allSatisfy(this::assertNeverExited))
                .untilAsserted(() -> assertThat(NODES)
                        .allMatch(node ->
                                inspect(node).getState().getHealth().getStatus().equals("healthy")));
        shell.run("sh", "-c", "docker-compose run --rm -T admin tar -c ca.pem admin.key | tar -x")
                .ok();
    }

    private void assertNeverExited(String node) {
        assertThat(inspect(node).getRestartCount())
                .as(() -> compose("logs", "--no-color", node).output())
                .isZero();
    }

    Shell.Outcome compose(String... arguments) {
        return composeIn(shell, arguments);
    }

    Shell.Outcome composeWith(Release release, String... arguments) {
        return composeIn(shell.with("KINDRED_IMAGE", imageOf(release)), arguments);
    }

    private static Shell.Outcome composeIn(Shell shell, String... arguments) {
        return shell.run(Stream.concat(Stream.of("docker-compose"), Arrays.stream(arguments))
                .toList());
    }

    void buildImage(Release release) throws IOException {
        Path context = copyOfDeploy(folder.resolveSibling(release.version()), release);
        shell.run("docker", "build", "--build-arg", "BASE_IMAGE=" + BASE_IMAGE, "--tag", imageOf(release), context)
                .ok();
        images.add(imageOf(release));
    }

    Shell.Outcome upgradeTo(Release release, String... options) {
        List<Object> command = new ArrayList<>(List.of(options));
        command.addAll(
                0,
                List.of(
                        Release.CHECKOUT.resolve("deploy/rolling-upgrade"),
                        "compose",
                        imageOf(release),
                        "--file",
                        folder.resolve("compose.yaml")));
        return shell.run(command);
    }

    String imageOf(Release release) {
        return repository + ":" + release.version();
    }

    InspectContainerResponse inspect(String service) {
        return docker.inspectContainerCmd(containerOf(service)).exec();
    }

    String addressOf(String service) {
        return inspect(service)
                .getNetworkSettings()
                .getNetworks()
                .get(name + "_default")
                .getIpAddress();
    }

    void kill(String service) {
        docker.killContainerCmd(containerOf(service)).exec();
    }

    void start(String service) {
        docker.startContainerCmd(containerOf(service)).exec();
    }

    void disconnect(String service) {
        shell.run("docker", "network", "disconnect", name + "_default", containerOf(service))
                .ok();
    }

    void reconnect(String service) {
        shell.run("docker", "network", "connect", "--alias", service, name + "_default", containerOf(service))
                .ok();
    }

    private String containerOf(String service) {
        return name + "_" + service + "_1";
    }

    /** A client that knows the coordinator and the standby, as the manual advises. */
    KindredClient.Builder client() throws IOException {
        return KindredClient.builder("127.0.0.1:" + ports.get(1), "127.0.0.1:" + ports.get(3))
                .tls(folder.resolve("ca.pem"))
                .apiKey(adminKey());
    }

    String adminKey() throws IOException {
        return Files.readString(folder.resolve("admin.key")).strip();
    }

    /** The coordinator's HTTP port, with an Authorization header unless that is null. */
    Rest rest(String authorization) throws IOException, GeneralSecurityException {
        KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
        trusted.load(null, null);
        try (InputStream authority = Files.newInputStream(folder.resolve("ca.pem"))) {
            trusted.setCertificateEntry(
                    "ca", CertificateFactory.getInstance("X.509").generateCertificate(authority));
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(trusted);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);
        return new Rest("https://127.0.0.1:" + ports.get(0))
                .through(HttpClient.newBuilder().sslContext(tls).build(), authorization);
    }

    private static Path copyOfDeploy(Path parent, Release release) throws IOException {
        Path copy = Files.createDirectories(parent.resolve("deploy/target")).getParent();
        Shell deploy = new Shell(Release.CHECKOUT.resolve("deploy"), Map.of());
        DEPLOY_FILES.forEach(file -> deploy.run("cp", "-Rp", file, copy).ok());
        Files.copy(
                release.archive(),
                copy.resolve("target").resolve(release.archive().getFileName()));
        return copy;
    }

    @Override
    public void close() {
        if (!name.isEmpty()) {
            compose("--profile", "standby", "down", "--volumes", "--timeout", "0");
        }
        compose.stop();
        images.forEach(image -> shell.run("docker", "image", "rm", image));
    }
}
